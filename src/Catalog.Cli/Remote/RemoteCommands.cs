using System.CommandLine;

namespace Catalog.Cli.Remote;

internal static class RemoteCommands
{
    /// <summary>Gives a command the options that find a running service, and an action that talks to it.</summary>
    public static Command Calling(this Command command, Func<ServiceClient, ParseResult, CancellationToken, Task<int>> action)
    {
        command.Add(CommonOptions.Url);
        command.Add(CommonOptions.Data);
        command.SetAction(async (arguments, cancellation) =>
        {
            using var service = ServiceClient.For(arguments);
            return await action(service, arguments, cancellation);
        });
        return command;
    }

    /// <summary>The same for an action that either succeeds or throws.</summary>
    public static Command Calling(this Command command, Func<ServiceClient, ParseResult, CancellationToken, Task> action) =>
        command.Calling(async (service, arguments, cancellation) =>
        {
            await action(service, arguments, cancellation);
            return 0;
        });
}
