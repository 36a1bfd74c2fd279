using System.Globalization;
using System.Text.RegularExpressions;

namespace EpiGen.Generator.Tests;

/// <summary>The C# of the README and the tutorial, compiled as a reader would put it together.</summary>
public partial class TutorialTests
{
    [Fact]
    public void TheReadmesModelAndItsLibraryCallsCompile()
    {
        string[] blocks = CodeOf("README.md");
        Assert.Equal(2, blocks.Length);
        AssertClean(EntryPoint().Replace(blocks[0], blocks[1] + "$0"));
    }

    [Fact]
    public void TheTutorialsMistakeIsCaughtInTheWordsThatItQuotes()
    {
        var found = Assert.Single(new Build(CodeOf("tutorial.md")[0]).Diagnostics);
        Assert.Contains($"error {found.Id}: {found.GetMessage(CultureInfo.InvariantCulture)}", Page("tutorial.md"));
    }

    [Fact]
    public void TheTutorialsMendedModelCompilesWithEachOfItsPrograms()
    {
        string[] blocks = CodeOf("tutorial.md");
        Assert.Equal(4, blocks.Length);
        string mend = blocks[1], model = blocks[0].Replace(mend.Replace("[Compartment] ", ""), mend);
        AssertClean(model, blocks[2]);
        AssertClean(model, blocks[3]);
    }

    static void AssertClean(params string[] sources)
    {
        Build build = new Build(sources).AsProgram();
        Assert.Empty(build.Diagnostics);
        Assert.Empty(build.CompilerErrors);
    }

    static string Page(string name) =>
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, name)).ReplaceLineEndings("\n");

    static string[] CodeOf(string page) => [.. Block().Matches(Page(page)).Select(block => block.Groups[1].Value)];

    // The #: lines that begin a single file are for dotnet run, not for the compiler.
    [GeneratedRegex(@"^```csharp\n(?:#:[^\n]*\n)*(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Block();

    [GeneratedRegex(@"return ModelApp\.")]
    private static partial Regex EntryPoint();
}
