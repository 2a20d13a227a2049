using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

public sealed record RetriedView(int Retried);

public static class DeadLetterEndpoints
{
    private const int RetryBatchSize = 100;

    public static void MapDeadLetters(this IEndpointRouteBuilder app)
    {
        var letters = app.MapGroup("/dead-letters").WithTags("Dead letters").Recorded();
        letters.MapGet("/", ListAsync)
            .WithSummary("List the messages that observers gave up on");
        letters.MapPost("/{id:guid}/retry", RetryAsync)
            .WithSummary("Send one again, to its observer alone");
        letters.MapPost("/retry", RetryAllAsync)
            .RefuseOtherFilters()
            .WithSummary("Send all again, or all that match the filters");
        letters.MapDelete("/{id:guid}", DiscardAsync)
            .WithSummary("Discard one for good");
    }

    private static async Task<Page<DeadLetterView>> ListAsync(
        string? observer, string? reference, string? orderId, Period period, string? sort, Paging paging,
        JournalDb db, TraceLinks traces)
    {
        var letters = await MatchingAsync(observer, reference, orderId, period, db);
        var after = paging.AfterId;
        var sorted = Query.Value<ListOrder>("sort", sort) == ListOrder.Newest
            ? NewestFirst(letters, after)
            : OldestFirst(letters, after);
        return await paging.TakeAsync(
            sorted, letter => letter.Id.ToString(), letter => DeadLetterView.Of(letter, traces));
    }

    private static async Task<Accepted<RetriedView>> RetryAsync(Guid id, Writer writer)
    {
        await writer.CommandAsync(rows => rows.Find<DeadLetter>(id)?.Retry() ?? NotFound(id));
        return TypedResults.Accepted("/dead-letters", new RetriedView(1));
    }

    private static async Task<Accepted<RetriedView>> RetryAllAsync(
        string? observer, string? reference, string? orderId, Period period,
        JournalDb db, Writer writer, CancellationToken cancellation)
    {
        var letters = await MatchingAsync(observer, reference, orderId, period, db);

        // The batches follow the ids, so a letter that fails again at once is not retried a second time.
        Task<List<Guid>> NextBatchAsync(Guid? after) =>
            OldestFirst(letters, after).Select(letter => letter.Id).Take(RetryBatchSize).ToListAsync(cancellation);

        Task<Outcome> RetryIfStoredAsync(Guid id) =>
            writer.WriteAsync(rows => rows.Find<DeadLetter>(id)?.Retry() ?? Outcome.Nothing, cancellation);

        var retried = 0;
        var ids = await NextBatchAsync(after: null);
        while (ids.Count > 0)
        {
            var outcomes = await Task.WhenAll(ids.Select(RetryIfStoredAsync));
            retried += outcomes.Sum(outcome => outcome.Removed.Count);
            ids = await NextBatchAsync(after: ids[^1]);
        }

        return TypedResults.Accepted("/dead-letters", new RetriedView(retried));
    }

    private static async Task<NoContent> DiscardAsync(Guid id, Writer writer)
    {
        await writer.CommandAsync(rows => rows.Find<DeadLetter>(id)?.Discard() ?? NotFound(id));
        return TypedResults.NoContent();
    }

    private static async Task<IQueryable<DeadLetter>> MatchingAsync(
        string? observer, string? reference, string? orderId, Period period, JournalDb db)
    {
        var name = Query.Text("observer", observer);
        var letters = db.DeadLetters
            .WhereGiven(name, letter => letter.Observer == name)
            .WhereGiven(period.From, letter => letter.ParkedAt >= period.From)
            .WhereGiven(period.To, letter => letter.ParkedAt <= period.To);
        var order = await db.OrderIdAsync(reference, orderId);
        return order is null ? letters : await DeadLetter.OfOrderAsync(letters, order.Value);
    }

    private static IQueryable<DeadLetter> OldestFirst(IQueryable<DeadLetter> letters, Guid? after) =>
        letters.WhereGiven(after, letter => letter.Id > after).OrderBy(letter => letter.Id);

    private static IQueryable<DeadLetter> NewestFirst(IQueryable<DeadLetter> letters, Guid? after) =>
        letters.WhereGiven(after, letter => letter.Id < after).OrderByDescending(letter => letter.Id);

    private static Refusal NotFound(Guid id) =>
        Refusal.NotFound($"There is no dead letter {id}. It may have been retried or discarded.");
}
