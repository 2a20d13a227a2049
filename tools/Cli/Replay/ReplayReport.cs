using Orderflow.Cli.Audit;
using Spectre.Console;
using Rule = Orderflow.Cli.Audit.Rule;

namespace Orderflow.Cli.Replay;

internal static class ReplayReport
{
    public static void Describe(IAnsiConsole console, IReadOnlyList<Invoice> invoices)
    {
        var orders = invoices.Where(invoice => invoice.WhyNotAnOrder is null).ToList();
        var lines = orders.SelectMany(order => order.Lines).ToList();
        console.Say($"Read {invoices.Count} invoices. {orders.Count} are orders: {lines.Count} lines, "
            + $"{lines.Sum(line => (long)line.Quantity)} units, GBP {orders.Sum(order => order.Total):0.00}.");

        foreach (var same in invoices.Where(invoice => invoice.WhyNotAnOrder is not null).GroupBy(invoice => invoice.WhyNotAnOrder))
        {
            console.Say($"Not an order but {same.Key}: {string.Join(", ", same.Select(invoice => invoice.Number))}");
        }
    }

    public static void Describe(IAnsiConsole console, CreditNotes notes, Books opening)
    {
        if (notes.Lines is [])
        {
            return;
        }

        var repeats = notes.Returns.Count(planned => planned.In(opening).Any());
        console.Say($"{notes.Lines.Count(line => line.Returned > 0)} of {notes.Lines.Count} credit lines became returns: {notes.Returns.Count - repeats} new, {repeats} already on record.");
        foreach (var same in notes.Lines.Where(line => line.WhyNot is not null).GroupBy(line => (line.WhyNot, InPart: line.Returned > 0)).OrderByDescending(same => same.Count()))
        {
            console.Say($"  {same.Count()} {(same.Key.InPart ? "only in part" : "did not")}, because {same.Key.WhyNot}: {string.Join(", ", same.Select(line => line.Note.Number).Distinct())}");
        }
    }

    public static void Verdict(IAnsiConsole console, Books books, Expectations expected, CreditNotes notes, IReadOnlyList<Finding> findings)
    {
        var ids = expected.Orders.Select(order => order.Id).ToHashSet();
        var files = books.ByOrder().Values.Where(file => ids.Contains(file.Order.Id)).ToList();
        var stock = books.Stock.Where(level => expected.UnitsIn.ContainsKey(level.Sku)).ToList();
        var unitsOut = books.UnitsOut().Where(units => expected.UnitsIn.ContainsKey(units.Key)).Sum(units => units.Value);
        var unitsBack = books.UnitsBack().Where(units => expected.UnitsIn.ContainsKey(units.Key)).Sum(units => units.Value);
        var returns = notes.Returns.SelectMany(planned => planned.In(books)).Where(parcel => parcel.Status == "received").ToList();
        var charged = files.SelectMany(file => file.Charges).Where(charge => charge.Status is "captured" or "refunded").Sum(charge => charge.CapturedAmount);
        int Mails(string kind) => files.SelectMany(file => file.Mails).Count(mail => mail.Kind == kind && mail.Status == "sent");

        Show(Rule.Orders, $"{files.Count(file => file.Order.HasShipped())} of {ids.Count} shipped");
        Show(Rule.Stock, $"{expected.UnitsIn.Values.Sum()} units in, {unitsOut} out, {unitsBack} back, {stock.Sum(level => level.OnHand)} on hand, over {stock.Count} SKUs");
        Show(Rule.Movements, $"the ledgers of {stock.Count} SKUs, against their stock and their orders");
        Show(Rule.Reservations, $"{stock.Sum(level => level.Reserved)} units left reserved");
        Show(Rule.Payments, $"GBP {files.SelectMany(file => file.Payments).Sum(payment => payment.CapturedAmount):0.00} captured");
        var inFile = $"GBP {expected.Orders.Sum(order => order.Total):0.00} in the file";
        if (files.All(books.HasLedgerOf))
        {
            Show(Rule.Ledger, $"GBP {charged:0.00} at the provider, {inFile}");
        }
        else
        {
            console.Say($"{"-",-7}{Rule.Ledger,-13}Stripe's is not checked: compare its Dashboard with the {inFile}", "yellow");
            console.SayList([.. findings.Where(finding => finding.Rule == Rule.Ledger).Select(finding => finding.ToString())]);
        }

        Show(Rule.Parcels, $"{files.SelectMany(file => file.Shipments).Count(parcel => parcel.Status is "dispatched" or "delivered")} dispatched");
        Show(Rule.Returns, $"{returns.SelectMany(parcel => parcel.Lines).Sum(units => units.Quantity)} units received, "
            + $"GBP {returns.Sum(parcel => parcel.RefundAmount ?? 0):0.00} refunded, GBP {notes.Returns.Sum(planned => planned.Value):0.00} in their credit lines");
        Show(Rule.Mail, $"{Mails("placed")} placed and {Mails("shipped")} shipped mails sent");
        console.Say(findings.Count == 0 ? "The books balance." : $"The books do not balance: {findings.Count} findings.", "bold");

        void Show(Rule rule, string figures)
        {
            var broken = findings.Where(finding => finding.Rule == rule).Select(finding => finding.ToString()).ToList();
            console.Say($"{(broken.Count == 0 ? "ok" : "FAILED"),-7}{rule,-13}{figures}", broken.Count == 0 ? "green" : "red");
            console.SayList(broken);
        }
    }
}
