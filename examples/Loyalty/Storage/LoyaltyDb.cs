namespace Orderflow.Loyalty;

public sealed class LoyaltyDb(DbContextOptions<LoyaltyDb> options) : ServiceDb(options)
{
    public DbSet<Award> Awards => Set<Award>();

    protected override void Configure(ModelBuilder model) => model.Entity<Award>().HasIndex(award => award.Email);
}
