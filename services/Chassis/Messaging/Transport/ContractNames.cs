using MassTransit;

namespace Orderflow.Chassis;

internal static class ContractNames
{
    /// <summary>
    /// The name of a message's type on the broker, such as <c>urn:message:Orderflow.Contracts:OrderPlaced</c>.
    /// </summary>
    public static string Of(Type message) => MessageUrn.ForTypeString(message);
}
