namespace EpiGen.Cli.Output;

/// <summary>The values of <c>--format</c>.</summary>
internal enum OutputFormat
{
    Text,
    Csv,
    Json,
    Latex,
    Mermaid,
}
