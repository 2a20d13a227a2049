using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orderflow.Chassis;
using Orderflow.Harness;
using Orderflow.Orders;
using YamlDotNet.Serialization;
using YamlDotNet.Serialization.NamingConventions;

namespace Orderflow.Tests.Architecture;

/// <summary>What promtool cannot know: a rule on a series that nothing exports passes its tests, and never fires.</summary>
public sealed partial class AlertRuleTests
{
    private static readonly List<Rule> Rules = [.. Load<RuleFile>("alerts.yml").Groups.SelectMany(group => group.Rules)];

    private static HashSet<string> Watched => [.. Rules.SelectMany(rule => SeriesName().Matches(NoSeries().Replace(rule.Expr, " "))).Select(name => name.Value)];

    [Fact]
    public void Every_series_in_a_rule_comes_from_a_declared_instrument() =>
        Assert.Empty(Watched.Except(Declared().SelectMany(series => series)));

    [Fact]
    public void Every_instrument_of_orderflow_is_in_a_rule() =>
        Assert.All(Declared().Where(series => series[0].StartsWith("orderflow_", StringComparison.Ordinal)), series => Assert.Contains(series, Watched.Contains));

    [Fact]
    public void Every_alert_is_tested_both_firing_and_silent()
    {
        var checks = Load<TestFile>("alerts.test.yml").Tests.SelectMany(test => test.AlertRuleTest).ToLookup(check => check.ExpAlerts.Count > 0, check => check.Alertname);

        Assert.Empty(Rules.Select(rule => rule.Alert).Except(checks[true]));
        Assert.Empty(Rules.Select(rule => rule.Alert).Except(checks[false]));
    }

    [Fact]
    public void Every_alert_has_a_summary_and_a_row_in_the_docs()
    {
        var docs = File.ReadAllText(Path.Combine(Repository.Root, "docs", "alerts.md"));

        Assert.All(Rules, rule => Assert.NotEmpty(rule.Annotations["summary"]));
        Assert.All(Rules, rule => Assert.Contains($"| `{rule.Alert}` |", docs));
    }

    [Fact]
    public void Every_core_service_is_missed_when_it_reports_nothing() => Assert.Equal(
        Stack.AllServices.Append(Stack.Gateway).Select(service => service.ToLowerInvariant()).Order(),
        Rules.SelectMany(rule => AbsentJob().Matches(rule.Expr)).Select(job => job.Groups[1].Value).Order());

    /// <summary>The series of each instrument.</summary>
    private static List<string[]> Declared()
    {
        PolledGauge.OfEveryService();
        RuntimeHelpers.RunClassConstructor(typeof(TimeToShip).TypeHandle);
        RuntimeHelpers.RunClassConstructor(typeof(OrderGate).TypeHandle);
        RuntimeHelpers.RunClassConstructor(typeof(Telemetry).TypeHandle);
        // A host declares the instruments of its web server when it makes it.
        using var host = WebApplication.CreateSlimBuilder().Build();
        host.Services.GetServices<IHostedService>();

        ConcurrentQueue<string[]> found = [];
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) => found.Enqueue(SeriesOf(instrument.Name, instrument.Unit, instrument.GetType().Name));
        listener.Start();

        // A service's own gauges exist only once its program runs, so this finds them in its source.
        var own = Stack.AllServices.SelectMany(service => Measured().Matches(DeclaredSetting.SourceOf(service)));
        return [.. found, .. own.Select(gauge => SeriesOf(gauge.Groups[1].Value, gauge.Groups[2].Value, "Gauge`1"))];
    }

    /// <summary>Prometheus's default translation, which drops a unit in braces.</summary>
    private static string[] SeriesOf(string instrument, string? unit, string type)
    {
        var name = instrument.Replace('.', '_') + unit switch { null or ['{', .., '}'] => "", "s" => "_seconds", "By" => "_bytes", _ => $"_{unit}" };
        return type switch
        {
            "Counter`1" or "ObservableCounter`1" => [$"{name}_total"],
            "Histogram`1" => [$"{name}_bucket", $"{name}_count", $"{name}_sum"],
            _ => [name],
        };
    }

    private static T Load<T>(string file) => new DeserializerBuilder().WithNamingConvention(UnderscoredNamingConvention.Instance).IgnoreUnmatchedProperties().Build()
        .Deserialize<T>(File.ReadAllText(Path.Combine(Repository.Root, "deploy", "prometheus", file)));

    // Label matchers, lists of labels, and the names of functions.
    [GeneratedRegex(@"\{[^}]*\}|\b(by|on) \([^)]*\)|\w+\(")]
    private static partial Regex NoSeries();

    [GeneratedRegex(@"\b[a-z]+_\w+")]
    private static partial Regex SeriesName();

    [GeneratedRegex("""absent\(\w+\{job="(\w+)"\}\)""")]
    private static partial Regex AbsentJob();

    [GeneratedRegex("""\.Measure<\w+>\(\s*"([^"]+)",\s*"([^"]*)",""")]
    private static partial Regex Measured();

    private sealed class RuleFile
    {
        public List<RuleGroup> Groups { get; set; } = [];
    }

    private sealed class RuleGroup
    {
        public List<Rule> Rules { get; set; } = [];
    }

    private sealed class Rule
    {
        public string Alert { get; set; } = "";

        public string Expr { get; set; } = "";

        public Dictionary<string, string> Annotations { get; set; } = [];
    }

    private sealed class TestFile
    {
        public List<TestCase> Tests { get; set; } = [];
    }

    private sealed class TestCase
    {
        public List<Check> AlertRuleTest { get; set; } = [];
    }

    private sealed class Check
    {
        public string Alertname { get; set; } = "";

        public List<object> ExpAlerts { get; set; } = [];
    }
}
