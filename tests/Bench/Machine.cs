using System.Runtime.InteropServices;
using System.Text;
using RabbitMQ.Client;

namespace Orderflow.Bench;

/// <summary>The hardware and the versions that a run's figures belong to.</summary>
internal static class Machine
{
    public static async Task<string> DescribeAsync(Durable contestant)
    {
        var processor = File.ReadLines("/proc/cpuinfo").FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(": ")[^1];
        var postgres = await contestant.Tables.ScalarAsync<string>("Orders", "SELECT split_part(current_setting('server_version'), ' ', 1)");
        await using var broker = await new ConnectionFactory { Uri = new(contestant.Stack.Broker) }.CreateConnectionAsync();
        return $"{Environment.ProcessorCount} cores of {processor ?? RuntimeInformation.OSArchitecture.ToString()}, "
            + $"{GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / (1 << 30)} GiB, {RuntimeInformation.FrameworkDescription}, "
            + $"PostgreSQL {postgres}, RabbitMQ {Encoding.UTF8.GetString((byte[])broker.ServerProperties!["version"]!)}";
    }
}
