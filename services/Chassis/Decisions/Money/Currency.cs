using System.Collections.Frozen;

namespace Orderflow.Chassis;

/// <summary>
/// An ISO 4217 currency. An amount is a <see cref="decimal"/> in major units, such as euros. A decimal remembers its
/// number of decimal places, and prints with them.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Currency(string Code, int Decimals)
{
    /// <summary>Every amount stays below this.</summary>
    public const decimal Limit = 1_000_000_000_000m;

    private static readonly (int Decimals, string Codes)[] CodesByDecimals =
    [
        (0, "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF"),
        (3, "BHD IQD JOD KWD LYD OMR TND"),
        (4, "CLF UYW"),
        (2, """
            AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BMD BND BOB BOV BRL BSD BTN BWP BYN BZD CAD CDF
            CHE CHF CHW CNY COP COU CRC CUC CUP CVE CZK DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GTQ
            GYD HKD HNL HRK HTG HUF IDR ILS INR IRR JMD KES KGS KHR KPW KYD KZT LAK LBP LKR LRD LSL MAD MDL MGA MKD
            MMK MNT MOP MRU MUR MVR MWK MXN MXV MYR MZN NAD NGN NIO NOK NPR NZD PAB PEN PGK PHP PKR PLN QAR RON RSD
            RUB SAR SBD SCR SDG SEK SGD SHP SLE SLL SOS SRD SSP STN SVC SYP SZL THB TJS TMT TOP TRY TTD TWD TZS UAH
            USD USN UYU UZS VED VES WST XCD XCG YER ZAR ZMW ZWG ZWL
            """),
    ];

    private static readonly FrozenDictionary<string, Currency> All = CodesByDecimals
        .SelectMany(group => group.Codes
            .Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Select(code => new Currency(code, group.Decimals)))
        .ToFrozenDictionary(currency => currency.Code, StringComparer.OrdinalIgnoreCase);

    public static Currency? Find(string code) => All.GetValueOrDefault(code);

    public static Currency Of(string code) =>
        Find(code) ?? throw new ArgumentException($"{code} is not an ISO 4217 currency.", nameof(code));

    /// <summary>Rounds half away from zero to the minor unit, and pads to it: 15.3 becomes 15.30.</summary>
    public decimal Round(decimal amount) => Pad(Math.Round(amount, Decimals, MidpointRounding.AwayFromZero));

    /// <summary>The same value with the currency's decimals, and more only where it needs them: 7.50, 0.001.</summary>
    public decimal Pad(decimal amount)
    {
        while (amount.Scale > Decimals && Math.Round(amount, amount.Scale - 1) == amount)
        {
            amount = Math.Round(amount, amount.Scale - 1);
        }

        // A sum has as many decimal places as its longer operand, so adding 0.00 pads the amount.
        var zero = new decimal(0, 0, 0, isNegative: false, scale: (byte)Decimals);
        return amount + zero;
    }
}
