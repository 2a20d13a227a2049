using MassTransit;

namespace Orderflow.Chassis;

/// <summary>Takes the Journal's answers, and has the service rebuild each order from what it had announced. Nothing is decided again.</summary>
internal sealed class Recall(ServiceInfo service) : Control
{
    private static readonly Discrepancy Failed = new("not_recalled", "Compare the order's history with what the service shows, and settle any difference by hand.");

    public override void Attach(IReceiveEndpointConfigurator endpoint, Writer writer, Action handled)
    {
        endpoint.ConfigureMessageTopology<StoriesTold>(false);
        endpoint.Handler<StoriesTold>(async context =>
        {
            var (told, stories) = (context.Message, context.Message.Unpack());

            // Oldest order first, so that what one gave back is there for the next to take.
            await Task.WhenAll(stories.Select(story => ApplyAsync(story, told.Asked, writer, context.CancellationToken)));
            await writer.HousekeepAsync(rows => Advance(Provenance.In(rows), told, stories), context.CancellationToken);
            handled();
        });
    }

    private static Outcome Advance(Provenance? database, StoriesTold told, List<Envelope[]> stories) => stories switch
    {
        _ when database?.Awaits(told.Asked) != true => Outcome.Nothing,
        [.., var last] when !told.IsLast => new Outcome<Provenance>(database with { RecalledThrough = last[0].OrderId }),
        _ => new Outcome<Provenance>(database with { Stage = RestoreStage.Recalled, LostUntil = told.HistoryRestoredAt > database.CurrentAt ? database.RestoredAt : database.LostUntil }),
    };

    private async Task ApplyAsync(Envelope[] events, StoriesWanted asked, Writer writer, CancellationToken cancellation)
    {
        if (Array.FindAll(events, heard => heard.Source == service.Name) is not [.., var last] own)
        {
            return;
        }

        try
        {
            // Kept again, because the Journal or the broker may be the next to lose them.
            await writer.WriteAsync(new Work(Decide, new(last.Id, last.OrderId, [], events[0].TraceParent), cancellation)
            {
                IsHousekeeping = true,
                IsRecall = true,
                Published = Array.FindAll(own, heard => heard.Time >= asked.Since),
            });
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            await writer.HousekeepAsync(rows => Outcome.Nothing.Listing(rows, Failed.Of(last.OrderId).Saying(service.Name, Errors.Describe(error))), cancellation);
        }

        Outcome Decide(IRows rows)
        {
            var (isAwaited, outcome) = (Provenance.In(rows)?.Awaits(asked) == true, service.Recall?.Invoke(rows, events) ?? Outcome.Nothing);

            // With no function to rebuild the row, a key would name nothing.
            var keys = own.SelectMany(heard => Note.Read<IdempotencyRecord>(heard.Notes)).Where(key => service.Recall is not null && rows.Find<IdempotencyRecord>(key.Id) is null).ToList();
            return isAwaited ? outcome with { Rows = [.. outcome.Rows, .. keys] } : Outcome.Nothing;
        }
    }
}
