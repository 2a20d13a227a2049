using System.Diagnostics;
using Orderflow.Harness;
using Orderflow.Tests.Tools;

namespace Orderflow.Tests.Docs;

/// <summary>
/// Runs the commands of docs/tutorial.md as they are written, but on free ports. Where the page shows an answer, the
/// command is repeated until it prints every line of that answer.
/// </summary>
public sealed class Tutorial(Newcomer user) : IDisposable
{
    // Each block runs in a shell of its own, so the variables and the folder are carried over in a file.
    private const string Resume = "set -euao pipefail; touch \"$STATE\"; source \"$STATE\"";
    private const string Save = "{ export -p; printf 'cd %q\\n' \"$PWD\"; } >\"$STATE\"";

    private Process? _observer;

    public int ObserverPort { get; } = Ports.Free();

    /// <summary>What the page has the reader start in a second terminal. It is still running afterwards.</summary>
    public Process Observer => _observer ?? throw new InvalidOperationException("The tutorial started no observer.");

    /// <summary>Returns how many answers were checked.</summary>
    public async Task<int> FollowAsync()
    {
        var blocks = CodeBlock.In(Path.Combine(Repository.Root, "docs", "tutorial.md"));
        var answers = 0;
        foreach (var (index, block) in blocks.Index().Where(found => found.Item.Language == "sh"))
        {
            var commands = OnFreePorts(block.Text);
            if (commands.StartsWith("orderflow observe", StringComparison.Ordinal))
            {
                _observer = user.StartShell(InSession($"exec {commands.Trim()} >observer.log 2>&1"));
            }
            else if (blocks.ElementAtOrDefault(index + 1) is { Language: "text" } answer)
            {
                await UntilItPrintsAsync(commands, answer.Lines);
                answers++;
            }
            else
            {
                (await user.ShellAsync(InSession($"{commands}\n{Save}"))).EnsureSuccess();
            }
        }

        return answers;
    }

    public void Dispose()
    {
        _observer?.Kill(entireProcessTree: true);
        _observer?.Dispose();
    }

    private string InSession(string commands) => $"STATE='{user.Folder["shell-state"]}'; {Resume}\n{commands}";

    private string OnFreePorts(string commands) =>
        commands.Replace("8091", $"{ObserverPort}").Replace(":8080", $":{user.Gateway.Port}");

    // The observer is built before it answers, which takes minutes on a slow machine.
    private Task<Command> UntilItPrintsAsync(string commands, string[] lines) => Eventually.GetAsync(
        () => _observer is { HasExited: true }
            ? throw new InvalidOperationException(File.ReadAllText(user.Folder["observer.log"]))
            : user.ShellAsync(InSession(commands)),
        ran => !lines.Except(CodeBlock.LinesOf(ran.Output)).Any(),
        _observer is null ? Eventually.Patience : TimeSpan.FromMinutes(5),
        condition: $"the answer {string.Join(" / ", lines)}");
}
