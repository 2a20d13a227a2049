namespace Orderflow.Orders;

/// <summary>
/// Works out which taxes apply to which parts of an order, for a file that has only each tax's rate and sum. A part is
/// a line or the shipping. It has all of the taxes (a state's and a county's), one of them (a standard or a reduced
/// VAT), or none.
/// </summary>
/// <param name="prices">What each line costs after discounts, and last what the shipping costs.</param>
internal sealed class TaxMatcher(IReadOnlyList<PartTax> taxes, decimal[] prices, OrderRequest request)
{
    // The number of combinations grows exponentially with the lines. Among many, one would also fit by chance.
    private const int MaxCombinations = 1024;

    private readonly Currency _currency = Currency.Of(request.Currency);
    private readonly int[] _pricedParts = [.. Enumerable.Range(0, prices.Length).Where(part => prices[part] > 0)];

    /// <summary>The tax of each part. Null unless the rates give the sums in a usual way, or in only one way.</summary>
    public PartTax[]? Match()
    {
        if (taxes.Count == 0 || taxes.Any(tax => tax.Rate is null || tax.Amount < 0))
        {
            return null;
        }

        int[] all = [.. Enumerable.Range(0, taxes.Count)];
        var everyPart = Array.ConvertAll(prices, price => price > 0 ? all : []);
        int[][] everyPartButShipping = [.. everyPart[..^1], []];
        int[][][] usualWays = [everyPartButShipping, everyPart];
        var taxesByPart = Array.Find(usualWays, Fits) ?? OnlyFit(all);
        return taxesByPart is null ? null : Apportion(taxesByPart);
    }

    /// <summary>For each part, the indexes of the taxes that apply to it.</summary>
    private int[][]? OnlyFit(int[] all)
    {
        int[][] choices = all is [_] ? [[], all] : [[], all, .. all.Select(tax => new[] { tax })];
        var combinations = Math.Pow(choices.Length, _pricedParts.Length);
        if (combinations > MaxCombinations)
        {
            return null;
        }

        var fitting = Enumerable.Range(0, (int)combinations)
            .Select(number => Combination(number, choices))
            .Where(Fits)
            .Take(2)
            .ToList();
        return fitting is [var only] ? only : null;
    }

    /// <summary>Reads the number as digits in base <c>choices.Length</c>. Each digit is one part's choice.</summary>
    private int[][] Combination(int number, int[][] choices)
    {
        var taxesByPart = Array.ConvertAll(prices, _ => Array.Empty<int>());
        foreach (var part in _pricedParts)
        {
            (number, var choice) = Math.DivRem(number, choices.Length);
            taxesByPart[part] = choices[choice];
        }

        return taxesByPart;
    }

    // The shop rounds each part's tax, so a sum may be off by one minor unit for each part.
    private bool Fits(int[][] taxesByPart)
    {
        var leeway = _pricedParts.Length * _currency.MinorUnit();
        return taxes.Index().All(tax => Math.Abs(Expected(taxesByPart, tax.Index).Sum() - tax.Item.Amount) <= leeway);
    }

    /// <summary>How much of one tax each part would have.</summary>
    private IEnumerable<decimal> Expected(int[][] taxesByPart, int tax) => taxesByPart.Select((ofPart, part) =>
    {
        var priceInPercent = 100 + (request.PricesIncludeTax == true ? RateOf(ofPart) : 0);
        return ofPart.Contains(tax) ? prices[part] * taxes[tax].Rate!.Value / priceInPercent : 0;
    });

    private decimal RateOf(int[] ofPart) => ofPart.Sum(tax => taxes[tax].Rate!.Value);

    private PartTax[] Apportion(int[][] taxesByPart)
    {
        decimal[] Split(PartTax tax, int index) =>
            _currency.Split(tax.Amount, [.. Expected(taxesByPart, index).Select(_currency.Round)]);

        var shares = taxes.Select(Split).ToList();
        var parts = taxesByPart.Select((ofPart, part) =>
            new PartTax(shares.Sum(ofTax => ofTax[part]), ofPart is [] ? null : RateOf(ofPart)));
        return [.. parts];
    }
}
