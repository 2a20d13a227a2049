namespace Orderflow.Gateway.Console;

/// <summary>All that the console knows of its host: which service takes a path, and which services are not ready.</summary>
public sealed record ApiWay(string Origin, Func<string, (string Name, HttpMessageInvoker Invoker)> OwnerOf, Func<Task<string[]>> NotReadyAsync);
