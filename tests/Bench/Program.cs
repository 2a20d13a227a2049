using System.CommandLine;
using Orderflow.Bench;

string[] usual = ["peer", "ceiling", "orderflow"];
var quick = new Option<string[]>("--quick")
{
    Description = "Only the rate and CPU of the contestants named, or of the usual three, with no report.",
    Arity = ArgumentArity.ZeroOrMore,
    AllowMultipleArgumentsPerToken = true,
};
quick.AcceptOnlyFromAmong([.. usual, "unbatched-peer"]);
var arrivals = new Option<double?>("--arrivals") { Description = "With --quick, also the latency at so many orders a second." };
arrivals.Validators.Add(given =>
{
    if (given.GetValueOrDefault<double?>() is not (>= 1 and <= 10_000))
    {
        given.AddError("--arrivals must be from 1 to 10000.");
    }
});
var seed = new Option<int>("--seed") { Description = "Decides the orders.", DefaultValueFactory = _ => 1 };

var command = new RootCommand("Measures Orderflow against Wolverine, and against MassTransit with no database.") { quick, arrivals, seed };
command.SetAction(async given =>
{
    await using var servers = await Servers.StartAsync(allowContainers: false);
    await using var race = new Race(servers, given.GetValue(seed));
    await (given.GetResult(quick) is null
        ? Report.PublishAsync(await race.FullAsync())
        : race.QuickAsync(given.GetValue(quick) is [_, ..] named ? named : usual, given.GetValue(arrivals)));
});
return await command.Parse(args).InvokeAsync();
