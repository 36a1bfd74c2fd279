namespace EpiGen.Description;

/// <summary>The pieces of a name such as <c>Period[old].Mean</c>: the member, and any labels and part.</summary>
internal readonly record struct PathText(string Name, string? Labels, string? Part)
{
    public static PathText Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        int nameEnd = text.AsSpan().IndexOfAny('[', '.') is >= 0 and int end ? end : text.Length;
        string name = text[..nameEnd].Trim();
        string rest = text[nameEnd..].Trim();
        string? labels = null;
        if (rest.StartsWith('[') && rest.LastIndexOf(']') is > 0 and int close)
        {
            (labels, rest) = (rest[1..close].Trim(), rest[(close + 1)..]);
        }

        return name.Length > 0 && (rest.Length == 0 || rest[0] == '.')
            ? new(name, labels, rest.Length == 0 ? null : rest[1..].Trim())
            : throw new ModelException($"'{text}' is not a name. Names look like Beta, Alpha[core] or Period.Mean.");
    }

    /// <summary>The member that is named. One that is not of a wanted kind is refused for the reason given.</summary>
    public int FindMember(ModelInfo info, Func<ModelMember, bool> isWanted, Func<ModelMember, string> whyNot)
    {
        int[] wanted = [.. Enumerable.Range(0, info.Members.Count).Where(member => isWanted(info.Members[member]))];
        string[] wantedNames = [.. wanted.Select(member => info.Members[member].Name)];
        string[] allNames = [.. info.Members.Select(member => member.Name)];
        if (!allNames.Except(wantedNames).Contains(Name) && NameMatch.IndexOf(Name, wantedNames) is >= 0 and int found)
        {
            return wanted[found];
        }

        throw new ModelException(NameMatch.IndexOf(Name, allNames) is >= 0 and int other
            ? whyNot(info.Members[other])
            : $"{info.Name} has no member '{Name}'.{Spelling.Suggestion(Name, wantedNames)}");
    }

    /// <summary>The position that the labels name on each of a member's axes.</summary>
    public int[] FindPositions(string member, IReadOnlyList<Axis> axes)
    {
        string[] pieces = Labels!.Split(',');
        if (axes.Count == 0 || pieces.Length < axes.Count)
        {
            throw new ModelException(axes.Count == 0
                ? $"{member} has no elements. Leave out the brackets."
                : $"{member} has {(axes.Count == 2 ? "two" : axes.Count)} axes. "
                    + $"Name an element like {FirstElement(member, axes)}.");
        }

        string[] labels = Join(pieces, [.. axes]).Labels;
        return [.. labels.Select(
            (label, dimension) => NameMatch.Find(label, axes[dimension], $"{member} has no element"))];
    }

    public static string FirstElement(string member, IEnumerable<Axis> axes) =>
        $"{member}[{string.Join(",", axes.Select(axis => axis[0]))}]";

    // A label may hold commas itself, so the pieces are joined in the way that gives the most axes a known label.
    static (string[] Labels, int Known) Join(string[] pieces, Axis[] axes)
    {
        (string[] Labels, int Known) Starting(int count)
        {
            string label = string.Join(',', pieces[..count]).Trim();
            (string[] rest, int known) = axes.Length > 1 ? Join(pieces[count..], axes[1..]) : ([], 0);
            return ([label, .. rest], known + (NameMatch.IndexOf(label, axes[0]) >= 0 ? 1 : 0));
        }

        int most = pieces.Length - axes.Length + 1;
        return axes.Length == 1 ? Starting(most) : Enumerable.Range(1, most).Select(Starting).MaxBy(way => way.Known);
    }
}
