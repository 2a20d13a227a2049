using System.Net;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Observing;

public class DeadLetterTests(TestBed bed) : SharedStackTest(bed)
{
    private readonly TestBed _bed = bed;

    [Fact]
    public async Task A_failing_message_is_parked_while_the_rest_go_on_and_is_retried_to_its_observer_alone()
    {
        var mended = false;
        await using var fussy = await TestObserver.StartAsync(_bed, service => service.Observe<Chore, TimesHandled>((tally, chore) =>
            new(TimesHandled.Next(tally, chore.OrderId) with { Note = chore.Note == "poison" && !Volatile.Read(ref mended) ? "\0" : chore.Note })));
        await using var bystander = await TestObserver.StartAsync(_bed, service => service.Observe<Chore, TimesHandled>(TimesHandled.Add));
        var chores = Enumerable.Range(0, 60).Select(number => new Chore(Guid.NewGuid(), number == 30 ? "poison" : "fine")).ToList();
        var poison = chores[30].OrderId;

        await Task.WhenAll(chores.Select(fussy.PublishAsync));

        await Task.WhenAll(chores.Where(chore => chore.OrderId != poison).Select(chore => fussy.HandlesAsync(chore.OrderId)));
        var letter = Assert.Single(await LettersAsync(fussy, 1));
        Assert.Equal((poison, "test.chore", 3), (letter.Event!.Subject, letter.Event.Type, letter.Attempts));
        Assert.Contains("0x00", letter.Error);

        Volatile.Write(ref mended, true);
        Assert.Equal(HttpStatusCode.Accepted, (await Api.PostAsync($"dead-letters/{letter.Id}/retry")).Status);
        await fussy.HandlesAsync(poison);
        Assert.Empty(await LettersAsync(fussy, 0));
        Assert.Equal(1, await bystander.CountOfAsync(poison));
    }

    [Fact]
    public async Task Messages_that_cannot_be_read_are_parked_come_back_when_retried_and_can_be_discarded()
    {
        await using var observer = await TestObserver.StartAsync(_bed, service => service.Observe<Chore, TimesHandled>(TimesHandled.Add));
        var contract = "urn:message:Orderflow.Tests.Observing:Chore";
        string[] bodies =
        [
            "not \0 JSON, pm_card_visa",
            $$$"""{"messageType":["{{{contract}}}"],"message":{"orderId":"seven"}}""",
            $$$"""{"messageType":["{{{contract}}}"],"message":{"note":"no order"}}""",
            """{"messageType":["urn:message:Elsewhere:Unknown"],"message":{}}""",
        ];
        foreach (var body in bodies)
        {
            await observer.Services.GetRequiredService<Broker>().ResendAsync(observer.Name, Encoding.UTF8.GetBytes(body), null);
        }

        var letters = await LettersAsync(observer, 4);
        Assert.Contains(letters, letter => letter.Excerpt == "not   JSON, [hidden]");

        Assert.Equal(4, (int)(await Api.PostAsync($"dead-letters/retry?observer={observer.Name}")).Json()["retried"]!);
        Assert.Equal(letters.Select(letter => letter.Id), (await LettersAsync(observer, 4)).Select(letter => letter.Id));

        Assert.Equal(HttpStatusCode.NoContent, (await Api.DeleteAsync($"dead-letters/{letters[0].Id}")).Status);
        Assert.Equal(HttpStatusCode.NotFound, (await Api.DeleteAsync($"dead-letters/{letters[0].Id}")).Status);
    }

    [Fact]
    public async Task A_parked_order_links_to_its_trace_and_hides_its_token()
    {
        await using var observer = await TestObserver.StartAsync(_bed, service => service.Observe<OrderPlaced, TimesHandled>((tally, placed) =>
            placed.Customer.Email == Email ? throw new InvalidOperationException("Out of order.") : TimesHandled.Add(tally, placed)));
        var order = await PlaceAsync(OrderOf(await NewSkuAsync(1)));

        var letter = Assert.Single(await LettersAsync(observer, 1));

        Assert.Equal(((await Api.OrderAsync(order.Id)).TraceUrl, "InvalidOperationException: Out of order."), (letter.TraceUrl, letter.Error));
        Assert.DoesNotContain("pm_card_visa", letter.Event!.Data.ToJsonString());
    }

    private Task<IReadOnlyList<SeenLetter>> LettersAsync(TestObserver observer, int atLeast) =>
        Eventually.GetAsync(() => Api.ListAsync<SeenLetter>($"dead-letters?observer={observer.Name}"), letters => letters.Count >= atLeast);
}
