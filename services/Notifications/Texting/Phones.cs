using PhoneNumbers;

namespace Orderflow.Notifications;

public static class Phones
{
    /// <summary>
    /// Converts a number that a buyer typed to the E.164 format, or says why it cannot be used. It checks only the
    /// number's form. Number ranges change faster than a library does, so the provider checks those.
    /// </summary>
    public static (string? Number, string? Problem) Parse(string typed, string country)
    {
        const string UnknownRegion = "ZZ";
        var phones = PhoneNumberUtil.GetInstance();
        try
        {
            var number = phones.Parse(typed, country is "" ? UnknownRegion : country);
            if (number.HasExtension)
            {
                return (null, "customer.phone has an extension, which no text can reach.");
            }

            if (phones.IsPossibleNumberWithReason(number) != PhoneNumberUtil.ValidationResult.IS_POSSIBLE)
            {
                var code = number.CountryCode;
                return (null, $"customer.phone has too few or too many digits for a number under +{code}.");
            }

            return (phones.Format(number, PhoneNumberFormat.E164), null);
        }
        catch (NumberParseException error)
        {
            return (null, error.ErrorType == ErrorType.INVALID_COUNTRY_CODE
                ? "customer.phone needs a known country code, such as +44, or an order with a shipTo.country."
                : "customer.phone is not a phone number.");
        }
    }
}
