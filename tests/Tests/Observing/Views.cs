using System.Text.Json.Nodes;
using Orderflow.Contracts;

namespace Orderflow.Tests.Observing;

public sealed record SeenEvent(Guid Id, string Type, Guid Subject, string? Cursor, Guid? Causationid, string? Traceparent, int Depth, JsonNode Data);

public sealed record SeenObserver(string Name, string[] Types, int? Instances, long? Backlog, bool Paused, string? LogLevel, DateTimeOffset? StoppedAt);

public sealed record SeenLetter(Guid Id, string Observer, SeenEvent? Event, string? Excerpt, string Error, int Attempts, string? TraceUrl);

// Events of the tests' own, so that no test's observer hears another's.

[EventType("test.ping")]
public sealed record Ping(Guid OrderId) : IEvent;

[EventType("test.pong")]
public sealed record Pong(Guid OrderId) : IEvent;

[EventType("test.tick")]
public sealed record Tick(Guid OrderId) : IEvent;

[EventType("test.chore")]
public sealed record Chore(Guid OrderId, string Note) : IEvent;
