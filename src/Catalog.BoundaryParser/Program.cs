using System.Text.Json;
using Catalog.Domain;
using Catalog.Infrastructure.Boundaries;

// Reads one boundary file for the API. BoundaryMessages says how the two talk.
var options = JsonSerializer.Deserialize<BoundaryOptions>(args[0], BoundaryMessages.Json)!;
var content = new byte[int.Parse(args[1], provider: null)];
var input = Console.OpenStandardInput();
var output = Console.OpenStandardOutput();
output.WriteByte(1);
input.ReadExactly(content);

// The API keeps the pipe open while it waits. If the API dies, nobody else would end a reader that is stuck.
_ = input.ReadAsync(new byte[1]).AsTask().ContinueWith(_ => Environment.Exit(1), TaskScheduler.Default);

JsonSerializer.Serialize(output, Answer(), BoundaryMessages.Json);

BoundaryAnswer Answer()
{
    try
    {
        return new(BoundaryFile.Read(content, options));
    }
    catch (InputException error)
    {
        return new(null, error.Field, error.Message);
    }
    catch (OutOfMemoryException)
    {
        return new(null, IsOutOfMemory: true);
    }
}
