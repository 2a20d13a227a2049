using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;
using Spectre.Console;

namespace Orderflow.Cli.Replay;

/// <summary>
/// Supplies the stock, posts the invoices and audits the books. An invoice's number is its order's
/// reference, so a second run places only what the first one did not.
/// </summary>
public sealed class Replayer(OrderflowClient api, IAnsiConsole console, TimeSpan patience)
{
    /// <summary>Stock beyond the need, so that a unit deducted twice shows in the count instead of stopping at zero.</summary>
    private const int SpareUnits = 10;

    private static readonly ParallelOptions Concurrency = new() { MaxDegreeOfParallelism = 16 };

    private readonly ConcurrentQueue<AcceptedOrder> _accepted = [];
    private readonly ConcurrentQueue<string> _refused = [];

    public async Task<bool> RunAsync(IReadOnlyList<Invoice> file)
    {
        var invoices = file.Where(invoice => invoice.WhyNotAnOrder is null).ToList();
        if (invoices.Count == 0)
        {
            throw new InvalidDataException("No invoice in the file is an order, so there is nothing to replay.");
        }

        await api.RequireHealthyAsync();
        var clock = Stopwatch.StartNew();
        var opening = await OpeningBooksAsync(invoices);
        var known = opening.Orders.Select(order => order.Reference).ToHashSet();
        var fresh = invoices.Where(invoice => !known.Contains(invoice.Number)).ToList();

        var (books, expected) = await console.Progress().StartAsync(async progress =>
        {
            var unitsIn = await SupplyAsync(invoices, fresh, opening, progress.AddTask("Supplying stock"));
            await PostAsync(invoices, progress.AddTask("Posting orders", maxValue: invoices.Count));
            var bar = progress.AddTask("Finishing orders", maxValue: Math.Max(1, _accepted.Count));
            var closing = await Settlement.WaitAsync(api, [.. _accepted.Select(order => order.Id)], patience, settled => bar.Value = settled);
            return (closing, new Expectations([.. _accepted], unitsIn));
        });

        var repeats = _accepted.Count(order => known.Contains(order.Request.Reference));
        console.Say($"Accepted {_accepted.Count} orders in {clock.Elapsed.TotalSeconds:0.0} s: {_accepted.Count - repeats} new, {repeats} already on record.");
        if (!_refused.IsEmpty)
        {
            console.Say($"The API refused {_refused.Count}:", "red");
            console.SayList([.. _refused.Order(StringComparer.Ordinal)]);
        }

        IReadOnlyList<Finding> findings = [.. Auditor.Check(books, expected), .. await MovementAudit.CheckAsync(api, books, expected)];
        ReplayReport.Verdict(console, books, expected, findings);
        return findings.Count == 0 && _refused.IsEmpty;
    }

    /// <summary>Orders of an interrupted run may still be moving the stock, which would spoil the opening count.</summary>
    private async Task<Books> OpeningBooksAsync(List<Invoice> invoices)
    {
        var skus = invoices.SelectMany(invoice => invoice.Lines).Select(line => line.Sku).ToHashSet();
        var earlier = (await api.ListAsync<Order>("orders")).Where(order => order.Lines.Any(line => skus.Contains(line.Sku)));
        return await Settlement.WaitAsync(api, [.. earlier.Select(order => order.Id)], patience);
    }

    private async Task<IReadOnlyDictionary<string, long>> SupplyAsync(List<Invoice> invoices, List<Invoice> fresh, Books opening, ProgressTask bar)
    {
        var products = invoices.SelectMany(invoice => invoice.Lines).DistinctBy(line => line.Sku).ToList();
        var needed = Books.Units(fresh.SelectMany(invoice => invoice.Lines));
        var levels = opening.Stock.ToDictionary(level => level.Sku);
        var (shippedEarlier, backEarlier) = (opening.UnitsOut(), opening.UnitsBack());
        var unitsIn = new ConcurrentDictionary<string, long>();

        bar.MaxValue = products.Count;
        await Parallel.ForEachAsync(products, Concurrency, async (product, _) =>
        {
            var level = levels.GetValueOrDefault(product.Sku);
            if (level is not { Tracked: false })
            {
                var supply = Math.Max(0, needed.GetValueOrDefault(product.Sku) + SpareUnits - (level?.Available ?? 0));
                if (level is null)
                {
                    await api.PutStockAsync(product.Sku, supply, product.Description);
                }
                else if (supply > 0)
                {
                    await api.AdjustStockAsync(product.Sku, supply, "Supplied for a replay");
                }

                unitsIn[product.Sku] = shippedEarlier.GetValueOrDefault(product.Sku) - backEarlier.GetValueOrDefault(product.Sku) + (level?.OnHand ?? 0) + supply;
            }

            bar.Increment(1);
        });
        return unitsIn;
    }

    private Task PostAsync(List<Invoice> invoices, ProgressTask bar) => Parallel.ForEachAsync(invoices, Concurrency, async (invoice, _) =>
    {
        var request = invoice.ToOrder();
        var reply = await api.PostAsync("orders", request);
        if (reply.Status is HttpStatusCode.BadRequest or HttpStatusCode.Conflict or HttpStatusCode.RequestEntityTooLarge)
        {
            _refused.Enqueue($"{invoice.Number}: {reply}");
        }
        else
        {
            _accepted.Enqueue(new AcceptedOrder(reply.Read<Order>().Id, request, invoice.Total));
        }

        bar.Increment(1);
    });
}
