namespace Orderflow.Chassis;

/// <summary>The signs that people write beside an amount, and the currencies that each can mean.</summary>
internal static class CurrencySigns
{
    private static readonly Dictionary<string, string> Meanings = new(StringComparer.OrdinalIgnoreCase)
    {
        ["$"] = "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP UYU DOP BRL BBD BMD "
            + "BND BSD BZD FJD GYD JMD KYD LRD NAD SBD SRD TTD XCD",
        ["US$"] = "USD",
        ["C$"] = "CAD NIO",
        ["CA$"] = "CAD",
        ["A$"] = "AUD",
        ["AU$"] = "AUD",
        ["NZ$"] = "NZD",
        ["S$"] = "SGD",
        ["HK$"] = "HKD",
        ["NT$"] = "TWD",
        ["MX$"] = "MXN",
        ["R$"] = "BRL",
        ["£"] = "GBP EGP FKP GIP SHP",
        ["€"] = "EUR",
        ["¥"] = "JPY CNY",
        ["￥"] = "JPY CNY",
        ["円"] = "JPY",
        ["元"] = "CNY TWD",
        ["₹"] = "INR",
        ["Rs"] = "INR PKR LKR NPR MUR",
        ["₩"] = "KRW",
        ["₽"] = "RUB",
        ["₺"] = "TRY",
        ["₪"] = "ILS",
        ["₴"] = "UAH",
        ["₫"] = "VND",
        ["₱"] = "PHP",
        ["₦"] = "NGN",
        ["฿"] = "THB",
        ["kr"] = "SEK NOK DKK ISK",
        ["zł"] = "PLN",
        ["Kč"] = "CZK",
        ["Ft"] = "HUF",
        ["lei"] = "RON MDL",
        ["Fr"] = "CHF",
        ["R"] = "ZAR",
        ["RM"] = "MYR",
        ["Rp"] = "IDR",
    };

    public static bool IsKnown(string sign) => Meanings.ContainsKey(sign) || Currency.Find(sign) is not null;

    public static bool Fits(string sign, Currency currency) =>
        Currency.Find(sign) == currency
        || Meanings.GetValueOrDefault(sign, "").Contains(currency.Code, StringComparison.Ordinal);
}
