using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Chassis;

/// <summary>
/// Reads values from a URL by the same rules as the values in a body. An invalid value gets a 400 that names its
/// parameter.
/// </summary>
public static class Query
{
    /// <summary>Returns the trimmed text, or null if it is missing or blank.</summary>
    public static string? Text(string name, string? text) => (string?)Read(typeof(string), name, text);

    /// <summary>Parses a number, a flag, an enum value, an id or a time. Returns null for missing text.</summary>
    public static T? Value<T>(string name, string? text) where T : struct => (T?)Read(typeof(T), name, text);

    /// <summary>Applies a filter only if its value was given.</summary>
    public static IQueryable<T> WhereGiven<T>(
        this IQueryable<T> rows, object? value, Expression<Func<T, bool>> filter) =>
        value is null ? rows : rows.Where(filter);

    /// <summary>Returns the row of one order. If there is none, the request gets 404.</summary>
    /// <param name="what">What the 404 calls the row, such as "payment".</param>
    public static async Task<T> OfOrderAsync<T>(this IQueryable<T> rows, Guid orderId, string what) where T : OrderRow
    {
        var found = await rows.SingleOrDefaultAsync(row => row.OrderId == orderId);
        return found ?? throw new RefusalException(Missing(what, orderId));
    }

    /// <summary>The 404 for an order that has no such row.</summary>
    public static Refusal Missing(string what, Guid orderId) =>
        Refusal.NotFound($"There is no {what} for the order id {orderId}.");

    private static object? Read(Type type, string name, string? text)
    {
        var (value, problem) = FieldValues.Read(type, text ?? "");
        return problem is null ? value : throw new RefusalException(Refusal.Invalid(name, problem));
    }
}
