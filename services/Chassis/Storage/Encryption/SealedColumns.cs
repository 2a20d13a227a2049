using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Orderflow.Chassis;

/// <summary>Marks columns as encrypted.</summary>
public static class SealedColumns
{
    // Migrations' model snapshots may contain the annotation and its values, so they must not change.
    private const string Annotation = "Orderflow:Sealed";
    private const string Always = "always";
    private const string OnlyTokens = "tokens";

    /// <summary>
    /// Encrypts this column with the first key of <c>Secrets__Keys</c>. The column must hold text, bytes or an
    /// <see cref="JsonColumns.AsJson"/> value. Decisions and queries see the clear value, but SQL cannot compare or
    /// sort it. You need no migration, because Chassis encrypts the existing values in the background.
    /// </summary>
    public static PropertyBuilder<T> Sealed<T>(this PropertyBuilder<T> property) where T : class? =>
        property.HasAnnotation(Annotation, Always);

    /// <summary>Encrypts an envelope only if it has a payment token. Only one envelope in nine has one.</summary>
    internal static PropertyBuilder<byte[]> EncryptedIfToken(this PropertyBuilder<byte[]> property) =>
        property.HasAnnotation(Annotation, OnlyTokens);

    internal static bool IsEncrypted(this IReadOnlyProperty property) => property[Annotation] is not null;

    internal static bool IsJson(this IReadOnlyProperty property) =>
        property[RelationalAnnotationNames.ColumnType] is "json" or "jsonb";

    internal static ColumnCipher CipherWith(this IReadOnlyProperty property, Keyring keys) =>
        new(keys, property.IsJson(), onlyTokens: property[Annotation] is OnlyTokens);

    /// <summary>Adds encryption to each marked column. It runs after the column's own value converter.</summary>
    internal static void EncryptColumns(this ModelBuilder model, Keyring keys)
    {
        var properties = model.Model.GetEntityTypes().SelectMany(entity => entity.GetDeclaredProperties());
        foreach (var property in properties.Where(IsEncrypted))
        {
            var ownConverter = property.GetValueConverter();
            var storedType = ownConverter?.ProviderClrType ?? property.ClrType;
            var encryption = ConverterFor(storedType, property.CipherWith(keys));
            if (encryption is null || property.IsKey() || property.IsForeignKey() || property.IsIndex())
            {
                throw new NotSupportedException(
                    $"{property.DeclaringType.ClrType.Name}.{property.Name} is sealed, "
                    + "so it must be text, bytes or AsJson(), and in no key or index.");
            }

            property.SetValueConverter(ownConverter?.ComposeWith(encryption) ?? encryption);
        }
    }

    private static ValueConverter? ConverterFor(Type storedType, ColumnCipher cipher)
    {
        if (storedType == typeof(string))
        {
            return new ValueConverter<string, string>(clear => cipher.Encrypt(clear), stored => cipher.Decrypt(stored));
        }

        if (storedType == typeof(byte[]))
        {
            return new ValueConverter<byte[], byte[]>(clear => cipher.Encrypt(clear), stored => cipher.Decrypt(stored));
        }

        return null;
    }
}

/// <summary>
/// EF Core caches a context's model, and the model's converters hold the keys. So two services in one process may share
/// a model only if they have the same keys.
/// </summary>
internal sealed class ModelPerKeyring : IModelCacheKeyFactory
{
    public object Create(DbContext context, bool designTime) =>
        (context.GetType(), designTime, string.Concat(((ServiceDb)context).Keyring.Ids));
}
