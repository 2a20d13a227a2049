using System.Runtime.InteropServices;

namespace Orderflow.Cli.Running;

/// <summary>Sends the Unix signals that ask a process to stop. .NET itself can only kill a process.</summary>
internal static class Signals
{
    public const int Interrupt = 2;
    public const int Terminate = 15;

    public static bool Send(int processId, int signal) => Kill(processId, signal) == 0;

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int processId, int signal);
}
