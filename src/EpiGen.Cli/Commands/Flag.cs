namespace EpiGen.Cli.Commands;

/// <summary>Declares options. Their values stay text, to be read in the same way in every locale.</summary>
internal static class Flag
{
    public static Option<string> Single(string name, string valueName, string help) =>
        new(name) { HelpName = valueName, Description = help };

    public static Option<string[]> Repeated(string name, string valueName, string help) =>
        new(name) { HelpName = valueName, Description = $"{help} Repeatable.", Arity = ArgumentArity.OneOrMore };

    public static Option<bool> Switch(string name, string help) =>
        new(name) { Description = help, Arity = ArgumentArity.Zero };
}
