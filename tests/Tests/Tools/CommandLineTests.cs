using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Tools;

public sealed class CommandLineTests(TestBed bed) : SharedStackTest(bed)
{
    private readonly string _id = Unique("R");

    private string FirstDay => $"""
        {_id}1,{_id} mug,[red]Mug,6,,2.55,42.0,United Kingdom
        {_id}1,{_id} mug,[red]Mug,1,,0.001,42.0,United Kingdom
        {_id}2,{_id}/tea,,30,,0,,EIRE
        C{_id}3,{_id} mug,Mug,-1,,2.55,42.0,United Kingdom
        """;

    [Fact]
    public async Task The_demo_ends_each_order_as_it_says_and_links_its_trace()
    {
        var demo = (await RunAsync("demo")).EnsureSuccess();

        Assert.Contains("A card that works: shipped", demo.Output);
        Assert.Contains("cancelled (payment_declined)", demo.Output);
        Assert.Contains("http://localhost:16686/trace/", demo.Output);
    }

    [Fact]
    public async Task A_replay_balances_and_so_do_the_same_file_again_and_a_second_day()
    {
        var first = (await ReplayAsync(FirstDay)).EnsureSuccess().Output;
        var again = (await ReplayAsync(FirstDay)).EnsureSuccess().Output;
        var second = (await ReplayAsync($"{_id}4,{_id} mug,Mug,50,,1,,France\nC{_id}5,{_id} mug,Mug,-9,,2.55,42.0,United Kingdom")).EnsureSuccess().Output;

        Assert.Contains($"a return: C{_id}3", first);
        Assert.Contains("2 new, 0 already on record", first);
        Assert.Contains("0 new, 2 already on record", again);
        Assert.All([first, again], (string output) => Assert.Contains("57 units in, 37 out, 1 back, 21 on hand", output));
        Assert.Contains("1 of 1 credit lines became returns: 1 new, 0 already on record", first);
        Assert.Contains("1 of 1 credit lines became returns: 0 new, 1 already on record", again);
        Assert.Contains("5 units received, GBP 12.75 refunded", second);
        Assert.Contains("GBP 15.30 at the provider, GBP 15.30 in the file", again);
        Assert.Contains("66 units in, 57 out, 6 back, 15 on hand", second);
    }

    [Fact]
    public async Task A_replay_fails_and_names_an_invoice_that_the_api_refuses()
    {
        var replay = await ReplayAsync($"{FirstDay}\n{_id}5,{_id} mug,Mug,1,,1,,Atlantis");

        Assert.Equal(1, replay.ExitCode);
        Assert.Matches($"{_id}5: .*shipTo.country", replay.Output);
    }

    [Fact]
    public async Task A_replay_fails_when_the_provider_has_taken_a_penny_too_much()
    {
        (await ReplayAsync(FirstDay)).EnsureSuccess();
        var order = Assert.Single(await Api.ListAsync<Cli.Api.Order>($"orders?reference={_id}1"));
        await using var database = new Npgsql.NpgsqlConnection(Stack.Databases["Billing"]);
        await database.OpenAsync(TestContext.Current.CancellationToken);
        await using var tamper = new Npgsql.NpgsqlCommand("UPDATE sandbox.charges SET amount = amount + 0.01 WHERE order_id = $1", database);
        tamper.Parameters.AddWithValue(order.Id);
        Assert.Equal(1, await tamper.ExecuteNonQueryAsync(TestContext.Current.CancellationToken));

        var replay = await ReplayAsync(FirstDay);

        Assert.Equal(1, replay.ExitCode);
        Assert.Contains("expected one captured charge of 15.30, but found 15.31", replay.Output);
    }

    [Fact]
    public async Task A_missing_file_is_named()
    {
        var replay = await RunAsync("replay", "no-such-day.csv");

        Assert.Equal((1, "There is no file 'no-such-day.csv'."), (replay.ExitCode, replay.Output.Trim()));
    }

    private Task<Command> RunAsync(params string[] arguments) =>
        Command.RunAsync("dotnet", [Repository.Program("Cli"), .. arguments, "--url", Api.Address.ToString()], new Dictionary<string, string> { ["Access__Keys__Admin"] = TestBed.AdminKey, ["NO_COLOR"] = "1" });

    private async Task<Command> ReplayAsync(string rows)
    {
        var path = Path.GetTempFileName();
        try
        {
            await File.WriteAllTextAsync(path, InvoiceFileTests.Header + rows, TestContext.Current.CancellationToken);
            return await RunAsync("replay", path);
        }
        finally
        {
            File.Delete(path);
        }
    }
}
