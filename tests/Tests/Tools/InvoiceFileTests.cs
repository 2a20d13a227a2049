using System.Text;
using Orderflow.Cli.Api;
using Orderflow.Cli.Replay;

namespace Orderflow.Tests.Tools;

public sealed class InvoiceFileTests : IDisposable
{
    internal const string Header = "InvoiceNo,StockCode,Description,Quantity,InvoiceDate,UnitPrice,CustomerID,Country\n";
    private const string Row = "1001,MUG,Café mug,2,2024-01-05 08:26:00,2.55,42.0,EIRE\n";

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
}
