namespace Orderflow.Cli;

/// <summary>Says why a command cannot continue, and what to do. It is printed without a stack trace.</summary>
internal sealed class ToolException(string message) : Exception(message);
