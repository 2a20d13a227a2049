using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Guards;

public sealed class RequestFormTests(TestBed bed) : SharedStackTest(bed)
{
    private static readonly string[] OddValues =
    [
        "null", "true", "[]", "[null]", "{}", "\"\"", "\" \"", "0", "-0.0", "-1", "1", "2", "1.5", "1e3", "1e-40",
        "1e400", "0.00001", "999999999999.9999", "2147483648", "79228162514264337593543950335", "\"1,50\"",
        "\"1 000\"", "\"NaN\"", "\"٣\"", "\"3\"", "\"a\\u0000b\"", "\"a\\r\\nBcc: b@example.com\"",
        "\"\\u001b[31m\"", "\"\\ud800\"", "\"a\\tb\"", "\"a\\u2028b\"", "\"O'Example\"", "\"<b>{{ 1 }}</b>\"",
        "\"'; DROP TABLE orders; --\"", "\"%00\"", "\"例 😀 مثال\"", "\"a@b\"", "\"a@-.com\"",
        "\"o'example@example.com\"", "\"a@例え.example\"", "\"a..b@example.com\"", "\"=?utf-8?b?YQ==?=@example.com\"",
        "\"jpy\"", "\"KWD\"", "\"external\"", $"\"{new string('x', 199)}😀\"", $"\"{new string('é', 200)}\"",
        $"\"{new string('x', 5000)}\"", new string('[', 40) + new string(']', 40),
    ];

    [Fact]
    public async Task Mangled_orders_are_refused_with_a_reason_or_finish_and_never_fail_a_service()
    {
        var random = new Random(20_240_601);
        var sample = await SampleAsync();
        var bodies = Enumerable.Range(0, 600).Select(_ => Mangle(sample, random)).ToList();

        List<Guid> accepted = [];
        foreach (var chunk in bodies.Chunk(20))
        {
            var replies = await Task.WhenAll(chunk.Select(body => Api.PostAsync("orders", body)));
            foreach (var (body, reply) in chunk.Zip(replies))
            {
                if (reply.Status == HttpStatusCode.Created)
                {
                    accepted.Add(reply.Read<Order>().Id);
                    continue;
                }

                var isRefusedWithReason =
                    reply.Status == HttpStatusCode.BadRequest && reply.Json()["errors"]!.AsObject().Count > 0;
                Assert.True(isRefusedWithReason, $"{body}\n{reply}");
            }
        }

        Assert.InRange(accepted.Count, 50, 400);
        var files = (await Settlement.WaitAsync(Api, accepted, Eventually.Patience)).ByOrder();
        Assert.Empty(accepted.Where(id => !files[id].IsSettled()).Select(id => JsonSerializer.Serialize(files[id])));
    }

    [Theory]
    [InlineData("utf-8", true, "application/json")]
    [InlineData("utf-16", true, "application/json")]
    [InlineData("utf-16", false, "application/json; charset=UTF-16")]
    [InlineData("iso-8859-1", false, "Application/JSON; charset=\"windows-1252\"")]
    public async Task A_byte_order_mark_or_a_declared_charset_and_names_in_any_case_are_understood(
        string charset, bool mark, string contentType)
    {
        var encoding = Encoding.GetEncoding(charset);
        var body = (await SampleAsync())
            .Replace("Leeds", "Besançon")
            .Replace("shipTo", "SHIPTO")
            .Replace("unitPrice", "UnitPrice");
        var preamble = mark ? encoding.GetPreamble() : [];

        var (status, answer) = await SendAsync([.. preamble, .. encoding.GetBytes(body)], contentType);

        Assert.Equal((HttpStatusCode.Created, "Besançon"), (status, (string?)answer["shipTo"]!["city"]));
    }

    [Theory]
    [InlineData(null, 415, "Content-Type: application/json")]
    [InlineData("application/x-www-form-urlencoded", 415, "Content-Type: application/json")]
    [InlineData("application/json; charset=klingon", 415, "klingon")]
    [InlineData("application/json", 400, "name the charset")]
    public async Task A_body_that_cannot_be_decoded_is_refused_with_the_remedy(
        string? contentType, int expected, string remedy)
    {
        var body = (await SampleAsync()).Replace("Leeds", "Besançon");

        var (status, answer) = await SendAsync(Encoding.Latin1.GetBytes(body), contentType);

        Assert.Equal(expected, (int)status);
        Assert.Contains(remedy, (string?)answer["detail"]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_body_over_two_mebibytes_is_413(bool chunked)
    {
        var body = (await SampleAsync()).PadRight((2 * 1024 * 1024) + 1);

        var (status, _) = await SendAsync(Encoding.UTF8.GetBytes(body), "application/json", chunked);

        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, status);
    }

    [Fact]
    public async Task Broken_json_is_refused_with_the_line_as_an_editor_counts_it()
    {
        var detail = (string?)(await Api.PostAsync("orders", "{\n\"currency\": \"GBP\",\n}")).Json()["detail"];

        Assert.StartsWith("body: Is not valid JSON at line 3, byte 1: ", detail);
        Assert.DoesNotContain("reader", detail);
    }

    [Fact]
    public async Task An_order_of_five_thousand_lines_ships()
    {
        var sku = await NewSkuAsync(5000);

        await ShipsAsync(await PlaceAsync(OrderOf([.. Enumerable.Repeat(new Line(sku, 1, 0.10m), 5000)])));
    }

    [Theory]
    [InlineData("orders?email=%00")]
    [InlineData("orders?reference=a%0Ab")]
    [InlineData("stock?after=AA")]
    [InlineData("stock/a%0Ab")]
    [InlineData("notifications?after=.")]
    [InlineData("dead-letters?observer=%00")]
    [InlineData("events?after=99999999999999999999")]
    [InlineData("observers/a%0Ab")]
    public async Task An_odd_url_never_fails_a_service(string path) =>
        Assert.InRange((int)(await Api.GetAsync(path)).Status, 200, 404);

    /// <summary>Replaces one or two values of the sample with odd ones, and sometimes cuts the text short.</summary>
    private static string Mangle(string sample, Random random)
    {
        var root = JsonNode.Parse(sample)!;

        // A JsonNode cannot hold some of the odd values, so placeholders go in first and are replaced in the text.
        var chosen = random.GetItems(DescendantsOf(root).ToArray(), random.Next(1, 3));
        foreach (var (index, node) in chosen.Index())
        {
            node.ReplaceWith($"@{index}@");
        }

        var text = root.ToJsonString();
        for (var index = 0; index < chosen.Length; index++)
        {
            text = text.Replace($"\"@{index}@\"", OddValues[random.Next(OddValues.Length)]);
        }

        return random.Next(30) == 0 ? text[..random.Next(text.Length)] : text;
    }

    private static IEnumerable<JsonNode> DescendantsOf(JsonNode node)
    {
        var children = node is JsonObject fields ? fields.Select(field => field.Value) : node as JsonArray ?? [];
        return children.OfType<JsonNode>().SelectMany(child => DescendantsOf(child).Prepend(child));
    }

    private async Task<string> SampleAsync()
    {
        var sample = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "examples", "order.json"));
        return sample.Replace("MUG-BLUE", await NewSkuAsync(1_000_000));
    }

    private async Task<(HttpStatusCode Status, JsonNode Answer)> SendAsync(
        byte[] body, string? contentType, bool chunked = false)
    {
        using var http = TestBed.AdminClient(Api.Address);
        using var request = new HttpRequestMessage(HttpMethod.Post, "orders") { Content = new ByteArrayContent(body) };
        request.Headers.TransferEncodingChunked = chunked;
        string[] contentTypes = contentType is null ? [] : [contentType];
        request.Content.Headers.TryAddWithoutValidation("Content-Type", contentTypes);
        using var response = await http.SendAsync(request);
        return (response.StatusCode, JsonNode.Parse(await response.Content.ReadAsStringAsync())!);
    }
}
