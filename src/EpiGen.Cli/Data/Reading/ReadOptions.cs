namespace EpiGen.Cli.Data;

/// <summary>What settles a file that could be read in several ways. Whatever is null is found from the file.</summary>
internal sealed record ReadOptions
{
    public Encoding? Encoding { get; init; }

    /// <summary>A space stands for any run of blanks; <see cref="DelimitedText.NoSeparator"/> for one column.</summary>
    public char? Separator { get; init; }

    public char? DecimalMark { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>The name of a workbook's sheet, or its number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>Whether straight lines join the points of a series, rather than steps.</summary>
    public bool? IsLinear { get; init; }

    public Calendar Calendar { get; init; } = new();

    /// <summary>Receives each choice made on the user's behalf.</summary>
    public Action<string> Warn { get; init; } = _ => { };
}

