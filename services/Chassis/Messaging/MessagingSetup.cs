namespace Orderflow.Chassis;

internal static class MessagingSetup
{
    /// <summary>Registers what receives and publishes messages.</summary>
    public static void AddMessaging(this WebApplicationBuilder builder, ServiceInfo service, MessageHandlers handlers)
    {
        var services = builder.Services;
        services.AddSingleton(Settings.Require(() => BrokerSettings.In(builder.Configuration)));
        services.AddSingleton<BusHost>().AddSingleton<BusActivity>().AddSingleton<QueueInspector>();
        services.AddPeriodicJob<Watchdog>();

        // Publishing.
        services.AddSingleton(new EventSerializer(newEvent => Serialize(newEvent, service)));
        services.AddSingleton(provider =>
            new Broker(provider.GetRequiredService<BusHost>(), provider.GetRequiredService<BusActivity>(), service));

        // Receiving.
        services.AddSingleton(handlers);
        services.AddSingleton<Listener>().AddSingleton<EventProcessor>().AddSingleton<DeadLetterFilter>();
        services.AddSingleton<Requeuer>();
        services.AddSingleton(provider => new Inbox(
            service,
            provider.GetRequiredService<Listener>(),
            provider.GetRequiredService<QueueInspector>(),
            provider.GetRequiredService<BusActivity>(),
            provider.GetRequiredService<TimeProvider>()));

        // An operator can pause the service, and change its log level.
        var logLevel = new LogLevelSwitch();
        builder.Configuration.Sources.Add(logLevel);
        services.AddSingleton(logLevel).AddSingleton<ObserverLifecycle>();
        handlers.AddControl<ObserverSteered>(ObserverState.Apply);
    }

    /// <summary>Fails the decision if the relay would not know the event, which would otherwise never leave.</summary>
    private static OutboxMessage Serialize(NewEvent newEvent, ServiceInfo service)
    {
        var type = newEvent.Event.GetType();
        if (!service.EventTypes.Contains(type))
        {
            throw new InvalidOperationException(
                $"The event {type.Name} cannot be published. It must be public, have an [EventType] with a name of its "
                + $"own, and be declared in {service.Assembly.GetName().Name} or in a library that it references.");
        }

        return Envelope.Serialize(newEvent, service.Name);
    }
}
