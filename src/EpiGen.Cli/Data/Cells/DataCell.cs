using System.Collections.Frozen;

namespace EpiGen.Cli.Data;

/// <summary>What a cell looks like, before its column settles how it is read.</summary>
internal enum CellKind : byte
{
    Missing,
    Number,
    Date,
    Text,
}

/// <summary>One cell of a file, trimmed.</summary>
internal readonly struct DataCell
{
    static readonly FrozenSet<string> MissingMarks = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "", "NA", "N/A", "N.A.", "#N/A", "<NA>", "NaN", "null", "None", "missing", "-", "--", "–", "—", ".", "..", "?");

    public DataCell(string text, bool isStoredAsNumber = false)
    {
        Text = Plain(text.Trim().Trim('\uFEFF', '\u200B'));
        IsStoredAsNumber = isStoredAsNumber;
        Kind = MissingMarks.Contains(Text) ? CellKind.Missing
            : (WrittenNumber.Parse(Text, '.') ?? WrittenNumber.Parse(Text, ',')) is not null ? CellKind.Number
            : WrittenDate.Parse(Text) is not null ? CellKind.Date
            : CellKind.Text;
    }

    public static DataCell Blank { get; } = new("");

    public string Text { get; }

    public CellKind Kind { get; }

    /// <summary>Whether a workbook held it as a number, so its text has a decimal point whatever the locale.</summary>
    public bool IsStoredAsNumber { get; }

    public bool IsBlank => Text.Length == 0;

    public bool IsValue => Kind is CellKind.Number or CellKind.Date;

    // Full-width forms, the minus sign and the spaces that group thousands become their ASCII equals.
    static string Plain(string text) => System.Text.Ascii.IsValid(text) ? text : string.Concat(text.Select(Plain));

    static char Plain(char letter) => letter switch
    {
        >= '\uFF01' and <= '\uFF5E' => (char)(letter - 0xFEE0),
        '\u2212' => '-',
        '\u00A0' or '\u2009' or '\u202F' => ' ',
        _ => letter,
    };
}
