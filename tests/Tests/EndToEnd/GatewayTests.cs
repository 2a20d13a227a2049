using System.Net;
using System.Text.RegularExpressions;

namespace Orderflow.Tests.EndToEnd;

public sealed class GatewayTests(TestBed bed) : SharedStackTest(bed)
{
    [Fact]
    public async Task Health_is_ok_when_every_service_runs() => Assert.Equal(HttpStatusCode.OK, (await Api.GetAsync("health")).Status);

    [Fact]
    public async Task One_openapi_document_describes_the_routes_of_every_service()
    {
        string[] routes =
        [
            "post /orders", "get /orders", "get /orders/{}", "post /orders/{}/cancel",
            "get /stock", "get /stock/{}", "put /stock/{}", "post /stock/{}/adjustments", "get /reservations", "get /reservations/{}",
            "get /payments", "get /payments/{}", "get /sandbox/charges",
            "get /shipments", "get /shipments/{}", "post /shipments/{}/dispatch", "post /shipments/{}/deliver", "get /notifications",
        ];

        var reply = (await Api.GetAsync("openapi.json")).EnsureSuccess();

        var document = reply.Json();
        var described = document["paths"]!.AsObject()
            .SelectMany(path => path.Value!.AsObject().Select(operation => $"{operation.Key} {Regex.Replace(path.Key, "{.*?}", "{}")}"));
        Assert.Empty(routes.Except(described));
        var schemas = Regex.Matches(reply.Body, "#/components/schemas/([^\"/]+)").Select(match => match.Groups[1].Value).ToList();
        Assert.Contains(schemas, name => name.Contains("Order"));
        Assert.All(schemas, name => Assert.NotNull(document["components"]!["schemas"]![name]));
    }

    [Fact]
    public async Task The_docs_page_renders_the_openapi_document()
    {
        var page = await Api.GetAsync("docs");

        Assert.Equal((HttpStatusCode.OK, "text/html"), (page.Status, page.ContentType));
        Assert.Contains("openapi.json", page.Body);
    }
}
