"""A pyzmq socket under remote control: each line in is a command, and each line out its result."""
import json
import sys

import zmq

TYPES = {
    "Pair": zmq.PAIR, "Publisher": zmq.PUB, "Subscriber": zmq.SUB, "Request": zmq.REQ, "Reply": zmq.REP,
    "Dealer": zmq.DEALER, "Router": zmq.ROUTER, "Pull": zmq.PULL, "Push": zmq.PUSH,
    "XPublisher": zmq.XPUB, "XSubscriber": zmq.XSUB, "Stream": zmq.STREAM,
}
OPTIONS = {
    "routingId": zmq.ROUTING_ID, "curveServer": zmq.CURVE_SERVER, "curvePublicKey": zmq.CURVE_PUBLICKEY,
    "curveSecretKey": zmq.CURVE_SECRETKEY, "curveServerKey": zmq.CURVE_SERVERKEY,
    "plainServer": zmq.PLAIN_SERVER, "plainUsername": zmq.PLAIN_USERNAME, "plainPassword": zmq.PLAIN_PASSWORD,
}

context = zmq.Context()
socket = None
for line in sys.stdin:
    command, *args = json.loads(line)
    result = None
    if command == "open":
        if socket:
            socket.close(0)
        socket = context.socket(TYPES[args[0]])
        for name, value in args[1].items():
            socket.setsockopt(OPTIONS[name], value.encode() if isinstance(value, str) else int(value))
    elif command == "bind":
        socket.bind(args[0])
        result = socket.last_endpoint.decode()
    elif command == "connect":
        socket.connect(args[0])
    elif command == "subscribe":
        socket.subscribe(args[0])
    elif command == "send":
        socket.send_multipart([frame.encode("latin1") for frame in args[0]])
    elif command == "receive" and socket.poll(args[0]):
        result = [frame.decode("latin1") for frame in socket.recv_multipart()]
    print(json.dumps(result), flush=True)
