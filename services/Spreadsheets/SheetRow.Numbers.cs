namespace Orderflow.Chassis;

/// <summary>Reads the cells that hold counts, amounts and percentages.</summary>
public sealed partial class SheetRow
{
    private string? ReadPercentage(Column column, string cell)
    {
        var (rate, problem) = Percentages.Read(cell, TypeOf(column));
        return problem is null ? rate : Fail(column, problem);
    }

    private string? ReadNumber(Column column, string cell, Currency? currency)
    {
        if (TypeOf(column) is CellType.Number or CellType.Percent)
        {
            return cell;
        }

        var (text, sign) = Numbers.Normalise(cell);
        if (sign is not null && column.Kind == CellKind.Amount && currency is not null)
        {
            if (!CurrencySigns.Fits(sign, currency))
            {
                return Fail(column, $"Has the sign {sign}, but the currency is {currency.Code}.");
            }

            _sheet.RemarkOnce(Number, column, "has a currency sign, which agrees with the currency and is dropped");
        }
        else if (sign is not null)
        {
            return Fail(column, "Must be a number, with no currency sign.");
        }

        if (cell.AsSpan().ContainsAnyInRange('０', '９'))
        {
            _sheet.RemarkOnce(Number, column, "has full-width digits, which are read as ordinary ones");
        }

        if (_sheet.GivenMark is { } given)
        {
            return Numbers.Read(text, given)
                ?? Fail(column, $"Is not a number with a decimal {Json.Name(given)}, which \"Decimal mark\" asks for.");
        }

        return ReadWithDetectedMark(column, text);
    }

    private string? ReadWithDetectedMark(Column column, string text)
    {
        var point = Numbers.Read(text, DecimalMark.Point);
        var comma = Numbers.Read(text, DecimalMark.Comma);
        var hasTwoReadings = point is not null && comma is not null && point != comma;
        if (!hasTwoReadings)
        {
            return point ?? comma ?? Fail(column, "Must be a number such as 1234.50 or 1.234,50, with no unit.");
        }

        if (_sheet.Mark is { } mark)
        {
            return mark == DecimalMark.Point ? point : comma;
        }

        // A count has no fraction, so its comma can only group digits.
        if (column.Kind == CellKind.Count && text.Contains(',') && _sheet.CommasGroupDigits)
        {
            return point;
        }

        return Ambiguous(
            column,
            $"Is ambiguous: set \"Decimal mark\" to point if it means {point}, or to comma if it means {comma}.");
    }

    private string? Ambiguous(Column column, string problem)
    {
        if (!column.IsExtra)
        {
            _sheet.Ambiguities.Add(_sheet.Where(Number, column), $"{Shown(column)}: {problem}");
        }

        return Fail(column, problem);
    }
}
