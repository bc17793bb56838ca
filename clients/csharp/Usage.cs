using System;
using System.Collections.Generic;
using Newtonsoft.Json;
using Org.OpenAPITools.Api;
using Org.OpenAPITools.Client;
using Org.OpenAPITools.Model;

// The generated client as a caller would write against it. docs/calling/clients.md quotes this file.
class Usage
{
    static VarRequest OneHolding(string factor)
    {
        var cash = new LinearPosition(id: "cash", type: LinearPosition.TypeEnum.Linear, factor: factor, value: 1000);
        var prices = new Dictionary<string, List<double?>> { ["EUR"] = new List<double?> { 25, 24, null, 25, 25.5 } };
        return new VarRequest(new HistoricalVarRequest(
            method: HistoricalVarRequest.MethodEnum.Historical,
            confidence: 0.75,
            positions: new List<MarketPosition> { new MarketPosition(cash) },
            market: new Market(prices: prices, missing: Market.MissingEnum.Fill)));
    }

    static void Main()
    {
        var market = new MarketApi(new Configuration
        {
            BasePath = Environment.GetEnvironmentVariable("SERVICE_URL"),
            AccessToken = Environment.GetEnvironmentVariable("SERVICE_KEY"),
        });

        VarReply reply = market.ValueAtRisk(OneHolding("EUR"));
        Console.WriteLine(Math.Round(reply.Var)); // 40: the worst of four days took 4% off 1,000.

        try
        {
            market.ValueAtRisk(OneHolding("USD"));
        }
        catch (ApiException refusal)
        {
            var problem = JsonConvert.DeserializeObject<Problem>((string)refusal.ErrorContent);
            Console.WriteLine(problem.Errors[0].Pointer); // #/positions/0/factor
        }

        var seeded = new MonteCarloVarRequest(
            method: MonteCarloVarRequest.MethodEnum.MonteCarlo,
            confidence: 0.99,
            pnl: new List<double?> { -3, 1, 2, -1, 4 },
            seed: 0);
        Console.WriteLine(market.ValueAtRisk(new VarRequest(seeded)).Settings.Seed); // 0 is sent, and is not "unset".
    }
}
