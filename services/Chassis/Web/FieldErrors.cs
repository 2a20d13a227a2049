namespace Orderflow.Chassis;

/// <summary>What is wrong with a request, by the path of each field.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class FieldErrors
{
    // This many errors are enough to fix a request, and the response to a huge bad request stays small.
    private const int MaxFields = 200;

    private readonly Dictionary<string, string[]> _errors = [];

    /// <summary>The number of problems, including those that are too many to list.</summary>
    public int Count { get; private set; }

    public IReadOnlyDictionary<string, string[]> ByPath => _errors;

    /// <summary>Keeps only a field's first problem, because the later ones follow from it.</summary>
    public void Add(string path, string problem)
    {
        if (_errors.Count >= MaxFields || _errors.TryAdd(path, [problem]))
        {
            Count++;
        }
    }

    /// <summary>True when these fields, and all below them, were read without a problem.</summary>
    public bool AreSound(params string[] fields)
    {
        var areAllListed = Count == _errors.Count;
        return areAllListed && !_errors.Keys.Any(IsInFields);

        bool IsInFields(string path) => fields.Any(field => path.StartsWith(field, StringComparison.Ordinal));
    }

    public void ThrowIfAny(int status = StatusCodes.Status400BadRequest)
    {
        if (AsRefusal(status) is { } refusal)
        {
            throw new RefusalException(refusal);
        }
    }

    internal Refusal? AsRefusal(int status)
    {
        if (Count == 0)
        {
            return null;
        }

        var (path, problems) = _errors.First();
        var more = Count > 1 ? $" ({Count - 1} more under errors.)" : "";
        return new(status, $"{path}: {problems[0]}{more}", _errors);
    }
}

/// <summary>A request with rules that span its fields.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface ICheckedRequest
{
    /// <summary>
    /// This runs even if some fields are invalid. Those fields hold null or zero, so call
    /// <see cref="FieldErrors.AreSound"/> before you use them.
    /// </summary>
    void Check(FieldErrors errors);
}
