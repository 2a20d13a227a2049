using System.Text;
using System.Text.Json;
using Orderflow.Chassis;
using Orderflow.Journal;

namespace Orderflow.Tests.Observing;

public class StoredEnvelopeTests
{
    private const string OrderId = "0198c1de-0000-7000-8000-000000000001";

    [Theory]
    [InlineData("\"£ <b> \\\" \\u0000 🙂\"", 0)]
    [InlineData("\n  1.10 ", 0)]
    [InlineData("1", 62)]
    public void An_event_that_can_be_heard_is_stored_and_served_as_it_came(string value, int depth)
    {
        var heard = Heard($"{new string('[', depth)}{value}{new string(']', depth)}");
        EarlyEvent[] waiting = [new(heard, heard.Time)];

        var stored = JsonSerializer.Serialize(waiting, Json.Options);
        var served = JsonSerializer.SerializeToElement(new { Items = new[] { CloudEvent.Of(heard) } }, Json.Options);

        Assert.Contains(heard.Data, stored);
        Assert.Equal(heard.Data, JsonSerializer.Deserialize<EarlyEvent[]>(stored, Json.Options)![0].Envelope.Data);
        Assert.True(JsonElement.DeepEquals(JsonElement.Parse(heard.Data), served.GetProperty("items")[0].GetProperty("data")));
    }

    [Fact]
    public void An_event_that_is_stored_as_quoted_text_is_read_too()
    {
        const string stored = $$"""
            {"id":"{{OrderId}}","type":"gift.wrapped","contract":"urn:message:Gifts:GiftWrapped","orderId":"{{OrderId}}","source":"gifts",
             "time":"2026-12-01T10:00:00Z","data":"{\"paper\":\"red\"}"}
            """;

        Assert.Equal("""{"paper":"red"}""", JsonSerializer.Deserialize<Envelope>(stored, Json.Options)!.Data);
    }

    private static Envelope Heard(string value) => Envelope.Parse(Encoding.UTF8.GetBytes($$$"""
        {"messageId":"{{{OrderId}}}","messageType":["urn:message:Gifts:GiftWrapped"],"message":{"orderId":"{{{OrderId}}}","paper":{{{value}}}}}
        """));
}
