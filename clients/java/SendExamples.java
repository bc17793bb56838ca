import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import org.openapitools.client.ApiClient;

/**
 * Reads lines of "Tag Operation JSON". Each request becomes the generated classes and goes through the generated
 * method, and the classes of its reply are printed as a line of JSON.
 */
public class SendExamples {
  public static void main(String[] arguments) throws Exception {
    ApiClient client = new ApiClient();
    client.updateBaseUri(System.getenv("SERVICE_URL"));
    client.setRequestInterceptor(request -> request.header("Authorization", "Bearer " + System.getenv("SERVICE_KEY")));
    ObjectMapper json = client.getObjectMapper();
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    PrintStream output = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    for (String line; (line = input.readLine()) != null; ) {
      String[] words = line.split(" ", 3);
      Class<?> area = Class.forName("org.openapitools.client.api." + words[0] + "Api");
      Method operation =
          Arrays.stream(area.getMethods())
              .filter(method -> method.getName().equalsIgnoreCase(words[1]) && method.getParameterCount() == 1)
              .findFirst()
              .orElseThrow();
      Object reply;
      try {
        Object request = json.readValue(words[2], operation.getParameterTypes()[0]);
        reply = operation.invoke(area.getConstructor(ApiClient.class).newInstance(client), request);
      } catch (InvocationTargetException failure) {
        reply = Map.of("failure", failure.getCause().toString());
      }
      output.println(json.writeValueAsString(reply));
    }
  }
}
