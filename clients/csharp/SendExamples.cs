using System;
using Newtonsoft.Json;
using Org.OpenAPITools.Client;

// Reads lines of "Tag Operation JSON". Each request becomes the generated classes and goes through the generated
// method, and the classes of its reply are printed as a line of JSON.
class SendExamples
{
    static void Main()
    {
        var configuration = new Configuration
        {
            BasePath = Environment.GetEnvironmentVariable("SERVICE_URL"),
            AccessToken = Environment.GetEnvironmentVariable("SERVICE_KEY"),
        };
        var ascii = new JsonSerializerSettings { StringEscapeHandling = StringEscapeHandling.EscapeNonAscii };
        for (string line; (line = Console.ReadLine()) != null;)
        {
            var words = line.Split(new[] { ' ' }, 3);
            var area = typeof(Configuration).Assembly.GetType($"Org.OpenAPITools.Api.{words[0]}Api", true);
            var operation = area.GetMethod(words[1]);
            object reply;
            try
            {
                var request = JsonConvert.DeserializeObject(words[2], operation.GetParameters()[0].ParameterType);
                reply = operation.Invoke(Activator.CreateInstance(area, configuration), new[] { request });
            }
            catch (Exception failure)
            {
                reply = new { failure = failure.GetBaseException().Message };
            }
            Console.WriteLine(JsonConvert.SerializeObject(reply, ascii));
        }
    }
}
