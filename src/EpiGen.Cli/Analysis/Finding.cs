namespace EpiGen.Cli.Analysis;

/// <summary>One part of a result in plain words, for the terminal or a report.</summary>
internal sealed record Finding(string Heading, IReadOnlyList<string> Sentences, Table? Table = null)
{
    const int Width = 100;

    public static void Write(TextWriter writer, string title, IEnumerable<Finding> findings)
    {
        writer.WriteLine(title);
        foreach (Finding finding in findings)
        {
            writer.WriteLine($"\n{PlainText.Printable(finding.Heading)}");
            finding.Sentences.SelectMany(Wrap).ForEach(writer.WriteLine);
            finding.Table?.WriteText(writer);
        }
    }

    static IEnumerable<string> Wrap(string sentence)
    {
        string line = " ";
        foreach (string word in PlainText.Printable(sentence).Split(' '))
        {
            if (line.Length + word.Length >= Width)
            {
                yield return line;
                line = "   ";
            }

            line += $" {word}";
        }

        yield return line;
    }
}
