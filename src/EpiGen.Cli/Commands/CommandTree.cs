using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace EpiGen.Cli.Commands;

/// <summary>Finds the model and the verb that the arguments name, and runs the verb or shows help.</summary>
internal sealed class CommandTree(IReadOnlyList<ModelEntry> models, IReadOnlyList<Verb> verbs, Terminal terminal)
{
    readonly RootCommand root = [];

    string[] VerbNames => [.. verbs.Select(verb => verb.Name)];

    public int Run(string[] args, CancellationToken cancellation)
    {
        if (models.Count == 0)
        {
            throw new ModelException("This program has no model. Add one with ModelApp.Add.");
        }

        root.Directives.Clear();
        Queue<string> rest = new(args);
        if (TakeModel(rest) is not { } entry)
        {
            root.Description = $"Name a model, then one of the verbs {string.Join(", ", VerbNames)}.";
            foreach (ModelEntry model in models.DistinctBy(model => model.CommandName))
            {
                root.Subcommands.Add(new(model.CommandName, model.Summarize()));
            }

            return ShowHelp([], rest, "Name a model first.");
        }

        IModel defaults = entry.Create();
        Command parent = models.Count == 1 ? root : new Command(entry.CommandName);
        parent.Description = defaults.Info.Summary ?? entry.Name;
        string[] path = [];
        if (parent != root)
        {
            root.Subcommands.Add(parent);
            path = [parent.Name];
        }

        if (rest.TryPeek(out string? word) && !word.StartsWith('-'))
        {
            Verb verb = verbs[NameMatch.Find(rest.Dequeue(), VerbNames, "There is no verb")];
            return RunVerb(verb, parent, [.. path, verb.Name], rest, defaults, cancellation);
        }

        verbs.ForEach(verb => parent.Subcommands.Add(new(verb.Name, verb.Summary)));
        return ShowHelp(path, rest, "Name a verb before any flags.");
    }

    ModelEntry? TakeModel(Queue<string> rest)
    {
        string[] names = [.. models.Select(model => model.Name)];
        if (!rest.TryPeek(out string? word) || word.StartsWith('-'))
        {
            return models.Count == 1 ? models[0] : null;
        }

        bool isVerb = NameMatch.IndexOf(word, VerbNames) >= 0;
        int found = NameMatch.IndexOf(word, names);
        if (models.Count == 1 && (isVerb || found < 0))
        {
            return models[0];
        }

        if (found < 0)
        {
            string suggestion = Spelling.Suggestion(word, models.Select(model => model.CommandName));
            throw new ModelException(isVerb
                ? $"Name a model before the verb, as in '{models[0].CommandName} {word}'. --help lists them."
                : $"There is no model '{word}'.{suggestion} --help lists them.");
        }

        rest.Dequeue();
        return names.Count(name => name == names[found]) == 1
            ? models[found]
            : throw new ModelException(
                $"Several models are called {names[found]}. Add each as an instance with a name of its own.");
    }

    int RunVerb(
        Verb verb, Command parent, string[] path, IEnumerable<string> rest, IModel defaults,
        CancellationToken cancellation)
    {
        var common = new CommonFlags(verb);
        var command = new Command(verb.Name, verb.Summary);
        parent.Subcommands.Add(command);
        Symbol[] flags = [.. verb.Flags, .. common.Flags];
        flags.OfType<Option>().ForEach(command.Options.Add);
        flags.OfType<Argument>().ForEach(command.Arguments.Add);

        ParseResult parsed = Parse([.. path, .. rest]);
        if (parsed.Action is HelpAction)
        {
            string start = $"  {root.Name} {string.Join(" ", path)}";
            return Print(parsed, ["Examples:", .. verb.Examples.Select(example => $"{start} {example}".TrimEnd())]);
        }

        RefuseMistakes(parsed, command);
        verb.Run(common.Read(parsed, defaults, terminal, cancellation));
        return ExitCode.Success;
    }

    static void RefuseMistakes(ParseResult parsed, Command command)
    {
        // The parser takes an unknown flag for a value wherever one fits.
        string[] flags = [.. command.Options.Select(option => option.Name)];
        foreach ((int index, Token token) in parsed.Tokens.Index())
        {
            if (token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))
            {
                string typed = token.Value.Split('=')[0];
                throw new ModelException(flags.Contains(typed)
                    ? $"{parsed.Tokens[index - 1].Value} needs a value before {typed}."
                    : $"{command.Name} has no flag '{typed}'.{Spelling.Suggestion(typed, flags)}");
            }
        }

        if (parsed.Errors is [ParseError error, ..])
        {
            throw new ModelException($"{error.Message} See '{command.Name} --help'.");
        }
    }

    int ShowHelp(string[] path, IReadOnlyCollection<string> rest, string missing)
    {
        if (rest.Contains("--version"))
        {
            return Print(Parse(["--version"]), []);
        }

        ParseResult help = Parse([.. path, "--help"]);
        if (rest.Any(word => word is "--help" or "-h" or "-?"))
        {
            return Print(help, []);
        }

        help.Invoke(new() { Output = terminal.Error });
        throw new ModelException(missing);
    }

    int Print(ParseResult parsed, string[] lastLines)
    {
        terminal.Out.WriteText(writer =>
        {
            parsed.Invoke(new() { Output = writer, EnableDefaultExceptionHandler = false });
            Array.ForEach(lastLines, writer.WriteLine);
        });
        return ExitCode.Success;
    }

    // Here @ marks a data file, never a file of more arguments.
    ParseResult Parse(string[] args) =>
        root.Parse(args, new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
}
