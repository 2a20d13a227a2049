using System.Text;
using Orderflow.Cli.Api;
using Orderflow.Cli.Replay;

namespace Orderflow.Tests.Tools;

public sealed class InvoiceFileTests : IDisposable
{
    internal const string Header = "InvoiceNo,StockCode,Description,Quantity,InvoiceDate,UnitPrice,CustomerID,Country\n";
    private const string Row = "1001,MUG,Café mug,2,2024-01-05 08:26:00,2.55,42.0,EIRE\n";

    private static readonly Order[] Sales =
    [
        .. InvoiceFile.Parse(Header + "99,A,,4,,2.5,42,France\n110,B,,1,,1,42,France\n110,A,,3,,2.5,42,France\n111,A,,9,,2.5,,France\n130,A,,9,,2.5,42,France")
            .Select(invoice => new Order(Guid.NewGuid(), "shipped", invoice.Total, invoice.Lines) { Reference = invoice.Number, Customer = invoice.ToOrder().Customer }),
    ];

    private readonly string _path = Path.GetTempFileName();

    public static TheoryData<string> Spellings =>
    [
        Header + Row,
        (Header + Row).Replace(',', ';'),
        (Header + Row).Replace(',', '\t').Replace("\n", "\r\n"),
        (Header + Row).Replace(",", " , "),
        $"Sales, January\n\n{Header.ToLowerInvariant()},,,,,,,\n{Row}\n",
        Header + Row.Replace(",2,", ",2.0,").Replace("42.0", "42"),
    ];

    public void Dispose() => File.Delete(_path);

    [Theory]
    [MemberData(nameof(Spellings))]
    public void A_file_reads_the_same_however_a_spreadsheet_saved_it(string text)
    {
        foreach (var encoding in new[] { new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode })
        {
            File.WriteAllText(_path, text, encoding);

            var invoice = Assert.Single(InvoiceFile.Read(_path));

            Assert.Equal(("1001", "42", "EIRE"), (invoice.Number, invoice.CustomerId, invoice.Country));
            Assert.Equal([new Line("MUG", 2, 2.55m, "Café mug")], invoice.Lines);
        }
    }

    [Fact]
    public void Rows_of_one_invoice_are_gathered_and_each_is_rounded_by_itself()
    {
        var invoices = InvoiceFile.Parse(Header + "1,A,\"7\"\" frame, oak\",1,,0.005,,France\n2,A,,1,,9,,France\n1,A,,1,,0.005,,France\n");

        Assert.Equal([0.02m, 9m], invoices.Select(invoice => invoice.Total));
        Assert.Equal("7\" frame, oak", invoices[0].Lines[0].Description);
    }

    [Theory]
    [InlineData("C1,A,,-1,,1,,France", "a return")]
    [InlineData("1,A,,-10,,0,,France", "a bookkeeping entry (a quantity is not positive)")]
    [InlineData("A1,B,,1,,-100,,France", "a bookkeeping entry (a price is negative)")]
    [InlineData("1,A,,1,,0,,France", null)]
    public void An_invoice_that_is_no_order_says_why(string row, string? why) => Assert.Equal(why, InvoiceFile.Parse(Header + row)[0].WhyNotAnOrder);

    [Theory]
    [InlineData("", "found no header")]
    [InlineData("sku,onHand\nMUG,3\n", "found no header")]
    [InlineData(Header, "no rows")]
    [InlineData(Header + Row + "2,A,,two,,1,,France", "line 3: Quantity 'two'")]
    [InlineData(Header + "2,A,,1.5,,1,,France", "line 2: Quantity '1.5'")]
    [InlineData(Header + "2,A,,1,,\"2,55\",,France", "line 2: UnitPrice '2,55'")]
    [InlineData(Header + "2,,,1,,1,,France", "line 2: StockCode is empty")]
    [InlineData(Header + "2,A,,1,,2,55,,France", "line 2: there are 9 fields")]
    [InlineData(Header + "2,A,,1,,2", "line 2: there are 6 fields")]
    [InlineData(Header + Row, "not UTF-8")]
    public void A_wrong_file_is_refused_with_the_cause(string text, string cause)
    {
        File.WriteAllText(_path, text, cause == "not UTF-8" ? Encoding.Latin1 : Encoding.UTF8);

        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => InvoiceFile.Read(_path)).Message);
    }

    [Theory]
    [InlineData("C120,A,,-2,,2.50,42,France", "110:1x2", null)]
    [InlineData("C120,A,,-5,,2.5,42,France", "110:1x3 99:0x2", null)]
    [InlineData("C105,A,,-2,,2.5,42,France", "99:0x2", null)]
    [InlineData("C120,A,,-9,,2.5,42,France", "110:1x3 99:0x4", "more than was shipped")]
    [InlineData("C121,A,,-1,,2.5,42,France\nC120,A,,-7,,2.5,42,France", "110:1x3 99:0x4", "more than was shipped")]
    [InlineData("C120,A,,-1,,2.4,42,France", "", "another price")]
    [InlineData("C120,a,,-1,,2.5,42,France", "", "lack the stock code")]
    [InlineData("C98,A,,-1,,2.5,42,France", "", "no earlier invoice")]
    [InlineData("C120,A,,-1,,2.5,7,France", "", "no earlier invoice")]
    [InlineData("C120,A,,-1,,2.5,,France", "", "names no customer")]
    [InlineData("C120,A,,1,,2.5,42,France", "", "not negative")]
    public void A_credit_line_returns_the_latest_earlier_sales_or_says_why_not(string rows, string returns, string? whyNot)
    {
        var notes = new CreditNotes(InvoiceFile.Parse(Header + rows), Sales, []);

        Assert.Equal(returns, Describe(notes));
        Assert.Matches(whyNot ?? "^$", notes.Lines[^1].WhyNot ?? "");
    }

    [Theory]
    [InlineData("Credit note C120", "received", "110:1x3")]
    [InlineData("Credit note C115", "received", "110:1x1 99:0x2")]
    [InlineData("Credit note C115", "cancelled", "110:1x3")]
    public void Only_other_returns_use_up_a_sale(string reason, string status, string returns)
    {
        Return earlier = new(Guid.NewGuid(), Sales[1].Id, status, [new(1, "A", 2)]) { Reason = reason };

        Assert.Equal(returns, Describe(new(InvoiceFile.Parse(Header + "C120,A,,-3,,2.5,42,France"), Sales, [earlier])));
    }

    [Fact]
    public void An_order_that_no_replay_placed_is_never_returned() => Assert.Empty(
        new CreditNotes(InvoiceFile.Parse(Header + "C120,A,,-1,,2.5,42,France"), [Sales[0] with { Customer = new("buyer@example.com", Id: "42") }], []).Returns);

    private static string Describe(CreditNotes notes) =>
        string.Join(' ', notes.Returns.SelectMany(planned => planned.Lines.Select(units => $"{planned.Sale.Reference}:{units.Line}x{units.Quantity}")));
}
