using System.Collections.Concurrent;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;
using Orderflow.Harness;

namespace Orderflow.Tests.Browsing;

/// <summary>One page of the console, used by the names that a person sees.</summary>
public sealed class Tab : IAsyncDisposable
{
    private static readonly float Patience = (float)Eventually.Patience.TotalMilliseconds;

    private readonly ConcurrentQueue<string> _errors = new();

    public Tab(IPage page)
    {
        Page = page;
        page.SetDefaultTimeout(Patience);
        Assertions.SetDefaultExpectTimeout(Patience);
        page.Load += (_, _) => Loads++;
        page.PageError += (_, error) => _errors.Enqueue(error);
        // This is also where the browser reports a missing file, or what the content security policy has blocked.
        page.Console += (_, message) =>
        {
            if (message.Type == "error")
            {
                _errors.Enqueue(message.Text);
            }
        };
    }

    public IPage Page { get; }

    public int Loads { get; private set; }

    public ILocator this[AriaRole role, string name] => Page.GetByRole(role, new() { Name = name, Exact = true });

    public ILocator Row(string text) => Page.Locator("tr, li").Filter(new() { HasText = text });

    public Task PressAsync(string button) => this[AriaRole.Button, button].ClickAsync();

    public Task FollowAsync(string link) => this[AriaRole.Link, link].ClickAsync();

    /// <summary>Follows a link that opens a page for printing. That page must hold no markup but its own, and its style must be let through.</summary>
    public async Task<Tab> PrintAsync(string link)
    {
        var sheet = new Tab(await Page.Context.RunAndWaitForPageAsync(() => FollowAsync(link)));
        await Assertions.Expect(sheet.Page.Locator("table").First).ToHaveCSSAsync("border-collapse", "collapse");
        await Assertions.Expect(sheet.Page.Locator("img, i, script")).ToHaveCountAsync(0);
        return sheet;
    }

    /// <summary>A live page moves the focus to its heading once, which would take the keys that are typed just then.</summary>
    public Task SettleAsync() => Page.Locator("h1[tabindex], form h1").WaitForAsync();

    public async Task FillAsync(string label, string text)
    {
        await SettleAsync();
        await Page.GetByLabel(label).Filter(new() { Visible = true }).FillAsync(text);
    }

    public Task ShowsAsync(string text) => Assertions.Expect(Page.Locator("body")).ToContainTextAsync(text);

    public async Task SignInAsync(string key)
    {
        await FillAsync("Access key", key);
        await PressAsync("Sign in");
    }

    /// <summary>Fails on a browser error so far, or on anything that axe rates serious: wide and light, or narrow and dark.</summary>
    public async Task IsSoundAsync()
    {
        foreach (var (scheme, width) in new[] { (ColorScheme.Dark, 375), (ColorScheme.Light, 1280) })
        {
            await Page.EmulateMediaAsync(new() { ColorScheme = scheme });
            await Page.SetViewportSizeAsync(width, 800);
            var findings = (await Page.RunAxe(new() { ResultTypes = [Deque.AxeCore.Commons.ResultType.Violations] })).Violations
                .Where(violation => violation.Impact is "serious" or "critical")
                .Select(violation => $"{Page.Url}, {scheme}: {violation.Id} at {violation.Nodes[0].Html}").ToList();
            Assert.True(findings is [], string.Join('\n', findings));
            Assert.Equal(width, await Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        }

        Assert.True(_errors.IsEmpty, string.Join('\n', _errors));
    }

    public ValueTask DisposeAsync() => Page.Context.DisposeAsync();
}
