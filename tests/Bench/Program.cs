using System.CommandLine;
using Orderflow.Bench;

var names = new Argument<string[]>("contestants") { Description = "With --quick, the contestants to run; all if none is named." };
names.AcceptOnlyFromAmong("peer", "ceiling", "orderflow");
var quick = new Option<bool>("--quick") { Description = "Only each contestant's rate and CPU, in shorter rounds, and no report." };
var seed = new Option<int>("--seed") { Description = "Decides the orders.", DefaultValueFactory = _ => 1 };

var command = new RootCommand("Measures Orderflow against Wolverine, and against MassTransit with no database.") { names, quick, seed };
command.SetAction(async given =>
{
    var plan = new Plan(given.GetValue(quick), given.GetValue(seed));
    await using var servers = await Servers.StartAsync(allowContainers: false);
    foreach (var name in given.GetValue(names)!)
    {
        Terminal.Say(name);
        await using Contestant contestant = name == "ceiling" ? await Stateless.StartAsync(servers, plan.Seed) : await Durable.StartAsync(servers, plan.Seed, name == "peer" ? "Peer" : null);
        var rate = await Throughput.WarmUpAsync(contestant, plan);
        var measured = await Throughput.MeasureAsync(contestant, "settled", plan.Rounds, plan.OrdersAt(rate));
        Terminal.Say(string.Join(", ", contestant.Usage.PeakMegabytes().Select(peak => $"{peak.Key} {peak.Value:0} MB")));
        if (Environment.GetEnvironmentVariable("LATENCY") is { } at)
        {
            await Latency.MeasureAsync(contestant, double.Parse(at, System.Globalization.CultureInfo.InvariantCulture));
        }
    }
});
return await command.Parse(args).InvokeAsync();
