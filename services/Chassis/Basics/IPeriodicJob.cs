namespace Orderflow.Chassis;

/// <summary>Background work that runs on a timer. One scheduler runs all the jobs of a service.</summary>
internal interface IPeriodicJob
{
    /// <summary>Runs once, and returns the time to wait before the next run. A failed run is retried soon.</summary>
    Task<TimeSpan> RunAsync(CancellationToken stopping);
}

internal static class PeriodicJobs
{
    /// <summary>Has the scheduler run the job. Other classes can ask for it by its own type.</summary>
    public static IServiceCollection AddPeriodicJob<TJob>(this IServiceCollection services)
        where TJob : class, IPeriodicJob =>
        services.AddSingleton<TJob>().AddSingleton<IPeriodicJob>(provider => provider.GetRequiredService<TJob>());
}
