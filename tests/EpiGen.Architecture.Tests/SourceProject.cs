using System.Collections.Concurrent;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace EpiGen.Architecture.Tests;

/// <summary>A project's source, bound by the compiler, and what each of its files names.</summary>
internal sealed class SourceProject
{
    private const string ImplicitUsings = """
        global using System; global using System.Collections.Generic; global using System.IO;
        global using System.Linq; global using System.Threading; global using System.Threading.Tasks;
        """;

    private static readonly ConcurrentDictionary<string, Lazy<SourceProject>> Loaded = new();

    private SourceProject(string path)
    {
        string folder = Path.Combine(Checkout, path), name = Path.GetFileName(path);
        XDocument project = XDocument.Load(Path.Combine(folder, $"{name}.csproj"));
        CSharpParseOptions options = new(
            preprocessorSymbols: project.Descendants("DefineConstants").SelectMany(each => each.Value.Split(';')[1..]));
        SyntaxTree Parse(string file, string at) => CSharpSyntaxTree.ParseText(File.ReadAllText(file), options, at);

        // A file that is linked from another project counts in the folder where it is shown.
        Files =
        [
            .. SourceFiles(folder).Select(file => Parse(file, Relative(folder, file))),
            .. from link in project.Descendants("Compile")
               let file = Path.Combine(folder, link.Attribute("Include")!.Value)
               select Parse(file, $"{link.Attribute("LinkBase")!.Value}/{Path.GetFileName(file)}"),
        ];
        IEnumerable<string> usings = project.Descendants("Using")
            .SelectMany(each => each.Attribute("Include")!.Value.Split(';').Select(target =>
                each.Attribute("Alias") is { } alias ? $"global using {alias.Value} = {target};"
                : each.Attribute("Static") is null ? $"global using {target};"
                : $"global using static {target};"));
        IEnumerable<MetadataReference> references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(file => Path.GetFileNameWithoutExtension(file) != name)
            .Select(file => MetadataReference.CreateFromFile(file));
        Compilation = CSharpCompilation.Create(
            name,
            [.. Files, CSharpSyntaxTree.ParseText(ImplicitUsings + string.Concat(usings))],
            references,
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        Uses = [.. Files.SelectMany(file => NamedIn(file).Select(symbol => (file.FilePath, symbol)))];
    }

    public static string Checkout { get; } = FindCheckout();

    public SyntaxTree[] Files { get; }

    public CSharpCompilation Compilation { get; }

    /// <summary>Each type or member that a file names, outside comments.</summary>
    public (string File, ISymbol Symbol)[] Uses { get; }

    /// <summary>Which file uses which, and one symbol that shows it.</summary>
    public IEnumerable<(string From, string To, ISymbol Through)> Dependencies => Uses
        .SelectMany(use => HomesOf(use.Symbol, use.File).Select(home => (use.File, To: home, use.Symbol)))
        .DistinctBy(each => (each.File, each.To));

    public static SourceProject At(string path) =>
        Loaded.GetOrAdd(path, _ => new Lazy<SourceProject>(() => new SourceProject(path))).Value;

    public static IEnumerable<string> SourceFiles(string folder) => Directory
        .EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
        .Where(file => !Relative(folder, file).Split('/').Any(part => part is "bin" or "obj"))
        .Order(StringComparer.Ordinal);

    public static string Relative(string folder, string file) => Path.GetRelativePath(folder, file).Replace('\\', '/');

    private static string[] HomesOf(ISymbol symbol, string user)
    {
        string[] homes = [.. symbol.DeclaringSyntaxReferences.Select(each => each.SyntaxTree.FilePath)];
        return homes.Contains(user) ? [] : homes;
    }

    private static string FindCheckout()
    {
        string folder = AppContext.BaseDirectory;
        while (!File.Exists(Path.Combine(folder, "EpiGen.sln")))
        {
            folder = Directory.GetParent(folder)!.FullName;
        }

        return folder;
    }

    private IEnumerable<ISymbol> NamedIn(SyntaxTree file)
    {
        SemanticModel model = Compilation.GetSemanticModel(file);
        return file.GetRoot().DescendantNodes()
            .Where(node => node is SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax)
            .Select(node => model.GetSymbolInfo(node))
            .Select(info => (info.Symbol ?? info.CandidateSymbols.FirstOrDefault())?.OriginalDefinition)
            .OfType<ISymbol>()
            .Where(symbol => symbol is INamedTypeSymbol or IMethodSymbol or IPropertySymbol or IFieldSymbol)
            .Distinct(SymbolEqualityComparer.Default);
    }
}
