using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Orderflow.Chassis;

// These methods say where a service keeps buyers' data. A service that calls any of them handles and confirms every
// erasure, and adds its data to every export.
public sealed partial class ServiceBuilder
{
    /// <summary>
    /// When an order is erased, blanks the fields that are marked <see cref="PersonalAttribute"/> in the rows that have
    /// the order's <c>OrderId</c>.
    /// </summary>
    public ServiceBuilder Erase<T>() where T : Row => Erase<T>(row => row);

    /// <summary>Works like <see cref="Erase{T}()"/>, and then makes a further change to each row.</summary>
    public ServiceBuilder Erase<T>(Func<T, T> then) where T : Row
    {
        T Forget(T row) => then(PersonalData.Erase(row));
        _parts.Personal.AddOrderRows<T>(Forget);
        return AddRowStore<T>(find: null, (row, _) => new Outcome<T>(Forget(row)));
    }

    /// <summary>Erases rows that belong to no order, such as rows that are kept by mail address.</summary>
    /// <param name="find">Selects the buyer's rows.</param>
    /// <param name="forget">The decision that erases one row.</param>
    public ServiceBuilder Erase<T>(Func<ServiceDb, Buyer, IQueryable<T>> find, Func<T, IRows, Outcome> forget)
        where T : Row =>
        AddRowStore(find, forget);

    /// <summary>Erases data outside the database, such as in files or in another system.</summary>
    public ServiceBuilder EraseFrom<TStore>() where TStore : class, IPersonalStore
    {
        _parts.Services.TryAddSingleton<TStore>();
        return AddStore(services => services.GetRequiredService<TStore>());
    }

    /// <summary>Says that the service's own tables hold nothing to erase. It still confirms each erasure.</summary>
    public ServiceBuilder KeepsNoPersonalData() => EnableErasure();

    private ServiceBuilder AddRowStore<T>(Func<ServiceDb, Buyer, IQueryable<T>>? find, Func<T, IRows, Outcome> forget)
        where T : Row =>
        AddStore(services => new RowStore<T>(
            services.GetRequiredService<Database>(), services.GetRequiredService<Writer>(), find, forget));

    private ServiceBuilder AddStore(Func<IServiceProvider, IPersonalStore> store)
    {
        _parts.Personal.Stores.Add(store);
        return EnableErasure();
    }

    private ServiceBuilder EnableErasure()
    {
        _parts.Personal.Enable(_parts.Services, _parts.Handlers, _parts.Hooks);
        return this;
    }
}
