using PhoneNumbers;

namespace Orderflow.Notifications;

public static class Phones
{
    /// <summary>
    /// A number as a buyer typed it, in E.164, or else why it is of no use. Only its shape is judged: which ranges
    /// exist changes faster than a library, and the provider knows.
    /// </summary>
    public static (string? Number, string? Problem) Read(string typed, string country)
    {
        var phones = PhoneNumberUtil.GetInstance();
        try
        {
            var number = phones.Parse(typed, country is "" ? "ZZ" : country);
            return number.HasExtension ? (null, "customer.phone has an extension, which no text can reach.")
                : phones.IsPossibleNumberWithReason(number) == PhoneNumberUtil.ValidationResult.IS_POSSIBLE ? (phones.Format(number, PhoneNumberFormat.E164), null)
                : (null, $"customer.phone has too few or too many digits for a number under +{number.CountryCode}.");
        }
        catch (NumberParseException error)
        {
            return (null, error.ErrorType == ErrorType.INVALID_COUNTRY_CODE
                ? "customer.phone needs a known country code, such as +44, or an order with a shipTo.country."
                : "customer.phone is not a phone number.");
        }
    }
}
