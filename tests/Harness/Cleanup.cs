using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace Orderflow.Harness;

/// <summary>Undoes things in reverse order, each once, even if a step fails or the program is interrupted.</summary>
internal sealed class Cleanup : IAsyncDisposable
{
    private static readonly ConcurrentStack<Cleanup> All = [];

    // A registration lasts only while something refers to it.
    private static readonly PosixSignalRegistration[] Signals =
    [
        .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP }.Select(signal => PosixSignalRegistration.Create(signal, _ => RunAll())),
    ];

    private readonly ConcurrentStack<Func<Task>> _steps = [];

    static Cleanup()
    {
        AppDomain.CurrentDomain.ProcessExit += (_, _) => RunAll();
        AppDomain.CurrentDomain.UnhandledException += (_, _) => RunAll();
    }

    public Cleanup() => All.Push(this);

    public void Add(Func<Task> step) => _steps.Push(step);

    public T Own<T>(T resource) where T : IAsyncDisposable
    {
        Add(() => resource.DisposeAsync().AsTask());
        return resource;
    }

    public async ValueTask DisposeAsync()
    {
        while (_steps.TryPop(out var step))
        {
            try
            {
                await step();
            }
            catch (Exception error)
            {
                // Throwing would skip the other steps, and hide the failure that led here.
                await Console.Error.WriteLineAsync($"Could not clean up: {error}");
            }
        }
    }

    private static void RunAll()
    {
        lock (Signals)
        {
            while (All.TryPop(out var cleanup))
            {
                cleanup.DisposeAsync().AsTask().GetAwaiter().GetResult();
            }
        }
    }
}
