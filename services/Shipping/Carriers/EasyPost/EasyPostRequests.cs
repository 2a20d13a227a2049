using System.Text.Json;
using System.Text.Json.Serialization;

namespace Orderflow.Shipping;

/// <summary>What EasyPost is sent. It measures in ounces and inches, to one decimal.</summary>
public static class EasyPostRequests
{
    private const decimal GramsPerOunce = 28.349523125m;
    private const decimal CmPerInch = 2.54m;

    private static readonly JsonSerializerOptions Wire = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    public static string Purchase(string rateId) => JsonSerializer.Serialize(new { Rate = new { Id = rateId } }, Wire);

    public static string Shipment(Posting posting, string? reference) => JsonSerializer.Serialize(
        new
        {
            Shipment = new
            {
                Reference = reference,
                FromAddress = Address(posting.From),
                ToAddress = Address(posting.To),
                Parcel = new
                {
                    Weight = Math.Max(Up(posting.Grams / GramsPerOunce)!.Value, posting.Customs.Sum(Ounces)),
                    Length = Up(posting.Size?.LengthCm / CmPerInch),
                    Width = Up(posting.Size?.WidthCm / CmPerInch),
                    Height = Up(posting.Size?.HeightCm / CmPerInch),
                },
                CustomsInfo = posting.Customs is [] ? null : Customs(posting),
            },
        },
        Wire);

    private static object Address(Address address) => new
    {
        address.Name,
        address.Company,
        Street1 = address.Line1,
        Street2 = address.Line2,
        address.City,
        State = address.Region,
        Zip = address.PostalCode,
        address.Country,
        address.Phone,
    };

    private static object Customs(Posting posting) => new
    {
        ContentsType = "merchandise",
        CustomsCertify = true,
        CustomsSigner = posting.From.Name,
        RestrictionType = "none",
        NonDeliveryOption = "return",

        // The exemption from a US export filing. It is claimed only where the value is plainly within it.
        EelPfc = posting is { From.Country: "US", Customs: [{ Currency: "USD" }, ..] } && posting.Customs.Sum(item => item.Value) < 2500 ? "NOEEI 30.37(a)" : null,
        CustomsItems = posting.Customs.Select(item => new
        {
            item.Description,
            Code = item.Sku is "" ? null : item.Sku,
            item.Quantity,
            Weight = Ounces(item),
            item.Value,
            item.Currency,
            item.HsTariffNumber,
            item.OriginCountry,
        }),
    };

    private static decimal Ounces(CustomsItem item) => Math.Max(0.1m, Math.Round(item.Grams / GramsPerOunce, 1, MidpointRounding.ToZero));

    private static decimal? Up(decimal? measure) => measure is { } exact ? Math.Round(exact, 1, MidpointRounding.ToPositiveInfinity) : null;
}
