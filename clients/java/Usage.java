import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import org.openapitools.client.ApiClient;
import org.openapitools.client.ApiException;
import org.openapitools.client.api.MarketApi;
import org.openapitools.client.model.*;

/** The generated client as a caller would write against it. docs/calling/clients.md quotes this file. */
public class Usage {
  static VarRequest oneHolding(String factor) {
    LinearPosition cash =
        new LinearPosition().id("cash").type(LinearPosition.TypeEnum.LINEAR).factor(factor).value(1000.0);
    Market market =
        new Market()
            .dates(LocalDate.of(2024, 3, 4).datesUntil(LocalDate.of(2024, 3, 9)).toList())
            .putPricesItem("EUR", Arrays.asList(25.0, 24.0, null, 25.0, 25.5))
            .missing(Market.MissingEnum.FILL);
    return new VarRequest(
        new HistoricalVarRequest()
            .method(HistoricalVarRequest.MethodEnum.HISTORICAL)
            .confidence(0.75)
            .positions(List.of(new MarketPosition(cash)))
            .market(market));
  }

  public static void main(String[] arguments) throws Exception {
    ApiClient client = new ApiClient();
    client.updateBaseUri(System.getenv("SERVICE_URL"));
    client.setRequestInterceptor(request -> request.header("Authorization", "Bearer " + System.getenv("SERVICE_KEY")));
    MarketApi market = new MarketApi(client);

    VarReply reply = market.valueAtRisk(oneHolding("EUR"));
    System.out.println(Math.round(reply.getVar())); // 40: the worst of four days took 4% off 1,000.

    try {
      market.valueAtRisk(oneHolding("USD"));
    } catch (ApiException refusal) {
      Problem problem = client.getObjectMapper().readValue(refusal.getResponseBody(), Problem.class);
      System.out.println(problem.getErrors().get(0).getPointer()); // #/positions/0/factor
    }
  }
}
