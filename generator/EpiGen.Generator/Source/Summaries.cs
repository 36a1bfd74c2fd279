using System.Net;

namespace EpiGen.Generator.Source;

/// <summary>Reads documentation summaries from the text of comments, since a build need not parse them.</summary>
internal static class Summaries
{
    static readonly Regex Summary = new(@"<summary>(.*?)</summary>", RegexOptions.Singleline);
    static readonly Regex Reference = new(@"<\w+\s+(?:cref|name|langword|href)\s*=\s*""([^""]*)""\s*/>");
    static readonly Regex Tag = new(@"</?\w[^<>]*>");
    static readonly Regex Space = new(@"\s+");

    public static string? Of(ISymbol symbol) => symbol.DeclaringSyntaxReferences
        .Select(reference => reference.GetSyntax() is var syntax && syntax is VariableDeclaratorSyntax
            ? syntax.Parent!.Parent!
            : syntax)
        .Select(declaration => Of(declaration.GetLeadingTrivia().ToFullString()))
        .FirstOrDefault(summary => summary is not null);

    static string? Of(string trivia)
    {
        IEnumerable<string> lines = trivia.Split('\n').Select(line => line.Trim())
            .Where(line => line.StartsWith("///", StringComparison.Ordinal)).Select(line => line.Substring(3));
        string xml = Summary.Match(string.Join(" ", lines)).Groups[1].Value;
        string text = Space.Replace(WebUtility.HtmlDecode(Tag.Replace(Reference.Replace(xml, "$1"), "")), " ").Trim();
        return text.Length > 0 ? text : null;
    }
}
