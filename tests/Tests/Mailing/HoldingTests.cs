using Orderflow.Cli.Audit;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Mailing;

public class HoldingTests(Workshop workshop) : WorkshopTest(workshop)
{
    [Fact]
    public async Task Held_mail_is_due_and_unsent_until_the_next_start_without_the_setting()
    {
        AcceptedOrder order;
        await Stack["Notifications"].RestartAsync(("Notifications__HoldMail", "true"));
        try
        {
            order = await PlaceAsync(OrderOf(await NewSkuAsync(1)));
            await ReadyToDispatchAsync(order);
            (await DispatchAsync(order)).EnsureSuccess();

            var held = await Eventually.GetAsync(() => Api.NotificationsAsync(order.Id), mails => mails.Count == 2);
            Assert.All(held, mail => Assert.Equal("pending", mail.Status));
            Assert.Empty(Stack.Mailbox.To(Email));
        }
        finally
        {
            await Stack["Notifications"].RestartAsync();
        }

        await ShipsAsync(order);
        Assert.Equal(2, Stack.Mailbox.To(Email).Count);
    }
}
