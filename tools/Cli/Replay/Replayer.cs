using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;
using Spectre.Console;

namespace Orderflow.Cli.Replay;

/// <summary>
/// Supplies the stock, posts the invoices, returns what the credit notes name, and audits the books. An invoice's number
/// is its order's reference and a note's is in its returns' keys, so a second run does only what the first one did not.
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
        if (invoices.Count == 0 && !file.Any(invoice => invoice.IsCreditNote))
        {
            throw new InvalidDataException("No invoice in the file is an order or a credit note, so there is nothing to replay.");
        }

        await api.RequireHealthyAsync();
        var clock = Stopwatch.StartNew();
        var opening = await OpeningBooksAsync(file);
        var known = opening.Orders.Select(order => order.Reference).ToHashSet();
        var fresh = invoices.Where(invoice => !known.Contains(invoice.Number)).ToList();

        var (books, expected, notes) = await console.Progress().StartAsync(async progress =>
        {
            var unitsIn = await SupplyAsync(invoices, fresh, opening, progress.AddTask("Supplying stock"));
            await PostAsync(invoices, progress.AddTask("Posting orders", maxValue: Math.Max(1, invoices.Count)));
            var bar = progress.AddTask("Finishing orders", maxValue: Math.Max(1, _accepted.Count));
            var closing = await Settlement.WaitAsync(api, [.. _accepted.Select(order => order.Id)], patience, settled => bar.Value = settled);
            var credits = new CreditNotes(file, closing.Orders, closing.Returns);
            var all = WithEarlierSales(new([.. _accepted], unitsIn), credits, closing);
            return (credits.Returns is [] ? closing : await ReturnAsync(credits, progress.AddTask("Taking returns", maxValue: credits.Returns.Count)), all, credits);
        });

        var repeats = _accepted.Count(order => known.Contains(order.Request.Reference));
        console.Say($"Accepted {_accepted.Count} orders in {clock.Elapsed.TotalSeconds:0.0} s: {_accepted.Count - repeats} new, {repeats} already on record.");
        ReplayReport.Describe(console, notes, opening);
        if (!_refused.IsEmpty)
        {
            console.Say($"The API refused {_refused.Count}:", "red");
            console.SayList([.. _refused.Order(StringComparer.Ordinal)]);
        }

        IReadOnlyList<Finding> findings = [.. Auditor.Check(books, expected), .. await MovementAudit.CheckAsync(api, books, expected), .. CheckReturns(notes, books)];
        ReplayReport.Verdict(console, books, expected with { Orders = [.. _accepted] }, notes, findings);
        return findings.Count == 0 && _refused.IsEmpty;
    }

    /// <summary>A return may be of another day's order and SKU, which are then audited too.</summary>
    private static Expectations WithEarlierSales(Expectations ofFile, CreditNotes notes, Books before)
    {
        var (unitsOut, unitsBack) = (before.UnitsOut(), before.UnitsBack());
        var skus = notes.Returns.SelectMany(planned => planned.Lines.Select(units => planned.Sale.Lines[units.Line].Sku)).ToHashSet();
        var unitsIn = before.Stock.Where(level => level.Tracked && skus.Contains(level.Sku))
            .Select(level => KeyValuePair.Create(level.Sku, unitsOut.GetValueOrDefault(level.Sku) - unitsBack.GetValueOrDefault(level.Sku) + level.OnHand));
        var sales = notes.Returns.Select(planned => new AcceptedOrder(planned.Sale.Id, Invoice.Of(planned.Sale).ToOrder(), Invoice.Of(planned.Sale).Total));
        return new([.. ofFile.Orders.UnionBy(sales, order => order.Id)], ofFile.UnitsIn.UnionBy(unitsIn, units => units.Key).ToDictionary());
    }

    private static IEnumerable<Finding> CheckReturns(CreditNotes notes, Books books) =>
        from planned in notes.Returns
        let found = planned.In(books).ToArray()
        where found is not [{ Status: "received", RefundAmount: not null } parcel] || parcel.Lines.Sum(units => units.Quantity) != planned.Units
        select new Finding(Audit.Rule.Returns, $"credit note {planned.Note.Number}", $"has {found.Length} returns of order {planned.Sale.Reference}, expected one that refunds {planned.Units} units");

    /// <summary>Orders of an interrupted run may still be moving the stock, which would spoil the opening count.</summary>
    private async Task<Books> OpeningBooksAsync(IReadOnlyList<Invoice> invoices)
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

        bar.MaxValue = Math.Max(1, products.Count);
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

    private async Task<Books> ReturnAsync(CreditNotes notes, ProgressTask bar)
    {
        await Parallel.ForEachAsync(notes.Returns, Concurrency, async (planned, _) =>
        {
            // A header takes only ASCII, and a note's number may be any text.
            var key = $"replay-{planned.Sale.Id}-{Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(planned.Note.Number)))}";
            var opened = await api.PostAsync($"orders/{planned.Sale.Id}/returns", new { lines = planned.Lines, reason = CreditNotes.ReasonFor(planned.Note) }, key);
            var reply = opened.Succeeded ? await api.PostAsync($"returns/{opened.Read<Return>().Id}/receive", new { restock = true, refund = true }) : opened;
            if (reply.Status is HttpStatusCode.BadRequest or HttpStatusCode.Conflict or HttpStatusCode.UnprocessableEntity)
            {
                _refused.Enqueue($"{planned.Note.Number}: {reply}");
            }
            else
            {
                reply.EnsureSuccess();
            }

            bar.Increment(1);
        });
        return await Settlement.WaitAsync(api, [.. notes.Returns.Select(planned => planned.Sale.Id).Distinct()], patience);
    }
}
