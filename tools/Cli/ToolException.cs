namespace Orderflow.Cli;

/// <summary>Why a command cannot go on, and what to do. It is printed with no stack trace.</summary>
internal sealed class ToolException(string message) : Exception(message);
