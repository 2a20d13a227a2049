using JasperFx.CodeGeneration;
using Npgsql;
using Wolverine;
using Wolverine.ErrorHandling;
using Wolverine.Postgresql;
using Wolverine.RabbitMQ;
using Wolverine.Runtime.Serialization;
using Wolverine.Transports;

namespace Orderflow.Peer;

/// <summary>Every Wolverine setting. README.md gives the measurements behind the numbers.</summary>
internal static class MessagingSetup
{
    public static void AddMessaging(this WebApplicationBuilder builder, PeerService service, NpgsqlDataSource database) => builder.UseWolverine(options =>
    {
        options.ServiceName = service.Name;
        // The handlers are registered as instances, so nothing is generated and no compiler is loaded.
        options.CodeGeneration.TypeLoadMode = TypeLoadMode.Static;
        options.Discovery.DisableConventionalDiscovery();
        options.DefaultSerializer = new SystemTextJsonSerializer(Json.Options);
        options.Policies.MessageExecutionLogLevel(LogLevel.None);
        options.Policies.MessageSuccessLogLevel(LogLevel.None);
        options.OnException(Database.IsConflict).RetryTimes(5);
        options.OnException(Database.IsOutage).ScheduleRetryIndefinitely(TimeSpan.FromSeconds(1));

        options.PersistMessagesWithPostgresql(database, StorageSetup.WolverineSchema);
        options.Durability.Mode = DurabilityMode.Solo;
        options.Durability.DurabilityMetricsEnabled = false;
        options.Durability.MarkAsHandledBatchSize = options.Durability.StoreOutgoingBatchSize = Knobs.Get("Receive", 100);
        options.Policies.UseDurableLocalQueues();

        AddBroker(options, service, new(builder.Configuration.GetConnectionString("Broker") ?? ""));
        if (Knobs.Get("Batch", 500) == 0)
        {
            options.AddMessageHandler(new OneByOne<Envelope>(new EventsHandler(service).One));
            options.AddMessageHandler(new OneByOne<Errand>(new ErrandsHandler(service).One));
            options.MessagePartitioning.ByMessage<Envelope>(heard => service.Name == "journal" ? "head" : heard.OrderId.ToString());
            options.PublishMessage<Errand>().ToLocalQueue("errands").UseDurableInbox().MaximumParallelMessages(16).TelemetryEnabled(false);
            return;
        }

        options.AddMessageHandler(new EventsHandler(service));
        options.AddMessageHandler(new ErrandsHandler(service));
        AddBatches<Envelope>(options);
        AddBatches<Errand>(options);
    });

    private static void AddBroker(WolverineOptions options, PeerService service, Uri address)
    {
        var broker = options.UseRabbitMq(address)
            .AutoProvision()
            .UseQuorumQueues()
            .DeliveryLimitForDurableQuorumQueues(1000)
            .DisableSystemRequestReplyQueueDeclaration()
            // Dead letters go to the database instead.
            .DisableDeadLetterQueueing()
            // Without tracking, the client asks for confirms and awaits none.
            .ConfigureChannelCreation(channel => channel.PublisherConfirmationsEnabled = channel.PublisherConfirmationTrackingEnabled = true);

        foreach (var (type, exchange) in Exchanges.Names)
        {
            options.Publish(rule => rule.ToRabbitExchange(exchange).UseDurableOutbox().TelemetryEnabled(false));
            if (service.Observations.ContainsKey(type))
            {
                broker.BindExchange(exchange, ExchangeType.Fanout).ToQueue(service.Name);
            }
        }

        // Reaching the limit closes the channel and has the broker deliver again, so it lies above any ordinary burst.
        var listener = options.ListenToRabbitQueue(service.Name)
            .UseDurableInbox(new BufferingLimits(8000, 4000))
            .PreFetchCount((ushort)Knobs.Get("Prefetch", 500))
            .MaximumMessagesToReceive(Knobs.Get("Receive", 100))
            .TelemetryEnabled(false);
        if (Knobs.Get("NativeAck", 0) == 1)
        {
            listener.ProcessInParallelWithNativeAcks();
        }

        if (Knobs.Get("Batch", 500) == 0)
        {
            listener.PartitionProcessingByGroupId(Wolverine.Configuration.PartitionSlots.Nine);
        }
    }

    private static void AddBatches<T>(WolverineOptions options) => options
        .BatchMessagesOf<T>(batching =>
        {
            batching.BatchSize = Knobs.Get("Batch", 500);
            batching.TriggerTime = TimeSpan.FromMilliseconds(Knobs.Get("Trigger", 100));
            batching.ProbeIndividuallyAfter(3);
        })
        .UseDurableInbox()
        .MaximumParallelMessages(Knobs.Get("Parallel", 1))
        .TelemetryEnabled(false);
}
