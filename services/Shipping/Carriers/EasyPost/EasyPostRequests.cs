using System.Text.Json;
using System.Text.Json.Serialization;

namespace Orderflow.Shipping;

/// <summary>The bodies of requests to EasyPost, which measures in ounces and inches, to one decimal.</summary>
public static class EasyPostRequests
{
    private const decimal GramsPerOunce = 28.349523125m;
    private const decimal CmPerInch = 2.54m;

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static string Purchase(string rateId) =>
        JsonSerializer.Serialize(new { Rate = new { Id = rateId } }, Options);

    public static string Shipment(Posting posting, string? reference)
    {
        var shipment = new
        {
            Reference = reference,
            FromAddress = Address(posting.From),
            ToAddress = Address(posting.To),
            Parcel = new
            {
                Weight = Math.Max(RoundUp(posting.Grams / GramsPerOunce), posting.Customs.Sum(Ounces)),
                Length = Inches(posting.Size?.LengthCm),
                Width = Inches(posting.Size?.WidthCm),
                Height = Inches(posting.Size?.HeightCm),
            },
            CustomsInfo = posting.Customs is [] ? null : Customs(posting),
        };
        return JsonSerializer.Serialize(new { Shipment = shipment }, Options);
    }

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
        EelPfc = IsExemptFromExportFiling(posting) ? "NOEEI 30.37(a)" : null,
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

    /// <summary>The exemption from a US export filing is claimed only if the value is clearly within it.</summary>
    private static bool IsExemptFromExportFiling(Posting posting) =>
        posting.From.Country == "US"
        && posting.Customs is [{ Currency: "USD" }, ..]
        && posting.Customs.Sum(item => item.Value) < 2500;

    /// <summary>Rounded down, because the items may not weigh more than their parcel.</summary>
    private static decimal Ounces(CustomsItem item) =>
        Math.Max(0.1m, Math.Round(item.Grams / GramsPerOunce, 1, MidpointRounding.ToZero));

    private static decimal? Inches(decimal? centimetres) =>
        centimetres is null ? null : RoundUp(centimetres.Value / CmPerInch);

    private static decimal RoundUp(decimal measure) => Math.Round(measure, 1, MidpointRounding.ToPositiveInfinity);
}
