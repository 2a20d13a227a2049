namespace Orderflow.Contracts;

/// <summary>
/// Marks a property that an erasure removes from an event or a row. The value becomes null, or empty if it may not be
/// null.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class PersonalAttribute : Attribute
{
    /// <summary>
    /// An erasure keeps a text that starts with one of these prefixes. It also keeps a dictionary entry whose key
    /// starts with one.
    /// </summary>
    public string[] Except { get; init; } = [];
}
