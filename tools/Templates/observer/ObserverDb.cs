namespace Company.Observer1;

public sealed class ObserverDb(DbContextOptions<ObserverDb> options) : ServiceDb(options)
{
    public DbSet<SeenOrder> Orders => Set<SeenOrder>();
}
