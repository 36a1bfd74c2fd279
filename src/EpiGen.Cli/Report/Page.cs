using System.Net;
using System.Xml.Linq;

namespace EpiGen.Cli.Report;

/// <summary>One self-contained HTML page, built from the top down. Every text that it is given stays text.</summary>
internal sealed class Page(string title, string? subtitle)
{
    const int ChartWidth = 490;
    const int ChartHeight = 330;

    /// <summary>A wide diagram shrinks no further than this on a narrow screen, and scrolls instead.</summary>
    const double LeastScale = 0.7;

    const double GreatestScale = 1.2;

    readonly StringBuilder body = new();
    int figures;

    public void Section(string heading) => Add("h2", heading);

    /// <summary>A heading with what belongs under it, which is never split between columns.</summary>
    public void Block(string heading, Action content) => Within("block", () =>
    {
        Add("h3", heading);
        content();
    });

    /// <summary>Blocks of their natural widths, as many abreast as fit.</summary>
    public void Abreast(Action blocks) => Within("abreast", blocks);

    /// <summary>Charts and blocks two abreast, or one above the other on a narrow screen.</summary>
    public void InGrid(Action cells) => Within("grid", cells);

    /// <summary>Blocks that flow through two columns on a wide screen.</summary>
    public void InColumns(Action blocks) => Within("columns", blocks);

    public void Paragraph(string text) => Add("p", text);

    public void Warning(string text) => Add("p", text, "warning");

    public void Facts(IEnumerable<(string Name, string Value)> facts) =>
        body.Append("<dl>").AppendJoin(
            "", facts.Select(fact => $"<div>{Tag("dt", fact.Name)}{Tag("dd", fact.Value)}</div>")).Append("</dl>\n");

    public void Table(Table table)
    {
        (int Index, string? Style)[] columns =
            [.. table.FilledColumns.Select(column => (column, table.IsNumeric(column) ? "number" : null))];
        body.Append("<div class=\"scroll\"><table>\n").Append(Row("th", column => table.Headers[column]))
            .AppendJoin("", table.Rows.Select(row => Row("td", column => row[column].ToText())))
            .Append("</table></div>\n");

        string Row(string cell, Func<int, string> text) =>
            $"<tr>{string.Concat(columns.Select(column => Tag(cell, text(column.Index), column.Style)))}</tr>\n";
    }

    public void Equation(Equation equation) => body.Append("<div class=\"equation\">")
        .Append(MathMarkup.Of(equation.Latex) is { } terms
            ? string.Join("<wbr>", terms.Select(Flat))
            : Escape(equation.Text))
        .Append("</div>\n");

    public void Diagram(XElement svg, string caption)
    {
        double width = (double)svg.Attribute("width")!;
        svg.SetAttributeValue(
            "style", Text.Of($"width:{GreatestScale * width:F0}px;min-width:{LeastScale * width:F0}px"));
        Figure(svg, caption);
    }

    public void Chart(Chart chart, string caption) =>
        Figure(Svg.Draw(chart, ChartWidth, ChartHeight, $"f{figures + 1}"), caption);

    public string ToHtml(string footer)
    {
        using var style = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("report.css")!);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            {Tag("title", title)}
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <header>{Tag("h1", title)}{(subtitle is null ? "" : Tag("p", subtitle))}</header>
            <main>
            {body}</main>
            {Tag("footer", footer)}
            </body>
            </html>

            """;
    }

    static string Escape(string text) => WebUtility.HtmlEncode(PlainText.Printable(text));

    static string Tag(string name, string text, string? style = null) =>
        $"<{name}{(style is null ? "" : $" class=\"{style}\"")}>{Escape(text)}</{name}>";

    static string Flat(XElement element) => element.ToString(SaveOptions.DisableFormatting);

    void Add(string name, string text, string? style = null) => body.Append(Tag(name, text, style)).Append('\n');

    void Within(string style, Action content)
    {
        body.Append("<div class=\"").Append(style).Append("\">\n");
        content();
        body.Append("</div>\n");
    }

    void Figure(XElement svg, string caption)
    {
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("aria-label", PlainText.Printable(caption));
        body.Append("<figure><div class=\"scroll\">").Append(Flat(svg)).Append("</div><figcaption>")
            .Append(Tag("b", $"Figure {++figures}.")).Append(' ').Append(Escape(caption))
            .Append("</figcaption></figure>\n");
    }
}
