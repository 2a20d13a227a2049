using Microsoft.Playwright;
using Orderflow.Tests.Browsing;

[assembly: AssemblyFixture(typeof(Chromium))]

namespace Orderflow.Tests.Browsing;

/// <summary>The system's browser, started on first use. Each test has a profile of its own in it.</summary>
public sealed class Chromium : IAsyncDisposable
{
    // The first is Chromium without its own user interface, which the others draw again for each test's profile.
    private static readonly string[] Names =
        ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];

    private readonly Lazy<Task<Running>> _running = new(() => Task.Run(StartAsync));

    /// <summary>Opens a page, and signs in on the way if given a key.</summary>
    public async Task<Tab> OpenAsync(Uri gateway, string path, string? key = null, string? zone = null)
    {
        var profile = await (await _running.Value).Browser.NewContextAsync(new() { BaseURL = gateway.AbsoluteUri, TimezoneId = zone });
        var tab = new Tab(await profile.NewPageAsync());
        await tab.Page.GotoAsync(path);
        if (key is not null)
        {
            await tab.SignInAsync(key);
        }

        await tab.SettleAsync();
        return tab;
    }

    /// <summary>The same, for a test that opens many pages: it posts the sign-in form without loading that page.</summary>
    public async Task<Tab> OpenSignedInAsync(Uri gateway, string path, string key, string? zone = null)
    {
        var profile = await (await _running.Value).Browser.NewContextAsync(new() { BaseURL = gateway.AbsoluteUri, TimezoneId = zone });
        var form = profile.APIRequest.CreateFormData().Set("_handler", "sign-in").Set("Key", key);
        await profile.APIRequest.PostAsync("/console/sign-in", new() { Form = form, MaxRedirects = 0 });
        var tab = new Tab(await profile.NewPageAsync());
        await tab.Page.GotoAsync(path);
        await tab.SettleAsync();
        return tab;
    }

    /// <summary>Opens a page that is not the console's.</summary>
    public async Task<Tab> VisitAsync(Uri address)
    {
        var profile = await (await _running.Value).Browser.NewContextAsync();
        var tab = new Tab(await profile.NewPageAsync());
        await tab.Page.GotoAsync(address.AbsoluteUri);
        return tab;
    }

    public async ValueTask DisposeAsync() => await TestBed.DisposeIfStartedAsync(_running);

    private static async Task<Running> StartAsync()
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var program = Names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists)
            ?? throw new InvalidOperationException($"The console's tests need one of these on PATH: {string.Join(", ", Names)}.");
        var playwright = await Playwright.CreateAsync();
        return new(playwright, await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = program,
            Args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
        }));
    }

    private sealed record Running(IPlaywright Playwright, IBrowser Browser) : IAsyncDisposable
    {
        public async ValueTask DisposeAsync()
        {
            await Browser.DisposeAsync();
            Playwright.Dispose();
        }
    }
}
