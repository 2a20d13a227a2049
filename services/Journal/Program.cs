using Microsoft.EntityFrameworkCore;
using Orderflow.Journal;

var builder = WebApplication.CreateBuilder(args);

builder.AddService<JournalDb>("journal")
    .ObserveEverything(heard => Recorder.Record(Tokens.Strip(heard), Clock.Now))
    .Attend<ObserverStarted>(Observer.Started)
    .Attend<ObserverStopped>(Observer.Stopped)
    .Attend<MessageParked>(DeadLetter.Park)
    .Measure<JournalDb>("orderflow.dead_letters", "{message}", db => db.DeadLetters.CountAsync())
    .Perform<StopWaiting, Patience>()
    .Perform<ReplayHistory, ObserverMessenger>()
    .Perform<SteerObserver, ObserverMessenger>()
    .Perform<RetryMessage, ObserverMessenger>();

builder.Services.AddSingleton<History>().AddSingleton<LiveFeed>();
builder.AddWebhooks();

var app = builder.Build();
app.MapEvents();
app.MapSubscriptions();
app.MapObservers();
app.MapDeadLetters();
await app.RunServiceAsync();
