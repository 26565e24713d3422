using System.CommandLine;
using System.CommandLine.Parsing;
using Catalog.Domain;
using Catalog.Domain.Text;

namespace Catalog.Cli;

internal static class UnknownOptions
{
    /// <summary>The parser takes an option that it does not know for a file or a name, wherever a command takes one.</summary>
    public static void Refuse(ParseResult arguments)
    {
        var values = arguments.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens).ToList();
        foreach (var token in arguments.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash))
        {
            if (token.Value is ['-', _, ..] && values.Contains(token))
            {
                throw new InputException(
                    token.Value,
                    $"{arguments.CommandResult.Command.Name} has no option {Quoting.Quote(token.Value)}; --help lists them. "
                    + "Put -- before a file or a name that starts with a dash.");
            }
        }
    }
}
