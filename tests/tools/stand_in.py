"""A stand-in for the publishers' servers and for the USGS's map tiles, on loopback."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy
from osgeo import gdal

gdal.UseExceptions()
TILE_COLOURS = {"USGSTopo": (230, 255, 200), "USGSImageryOnly": (40, 70, 30)}
TILE_PIXELS = 256
LOOKS = 50


def plain_png(colour):
    picture = gdal.GetDriverByName("MEM").Create("", TILE_PIXELS, TILE_PIXELS, len(colour))
    for band, value in enumerate(colour, 1):
        picture.GetRasterBand(band).Fill(value)
    gdal.GetDriverByName("PNG").CreateCopy("/vsimem/tile.png", picture)
    file = gdal.VSIFOpenL("/vsimem/tile.png", "rb")
    return bytes(gdal.VSIFReadL(1, gdal.VSIStatL("/vsimem/tile.png").size, file))


def tile_colours(page, service):
    """Whether the map comes to be mostly the colour of that service's tiles."""
    for _ in range(LOOKS):
        gdal.FileFromMemBuffer("/vsimem/seen.png", page.locator("#view").screenshot())
        pixels = gdal.Open("/vsimem/seen.png").ReadAsArray()[:3].transpose(1, 2, 0)
        if numpy.all(pixels == TILE_COLOURS[service], axis=2).mean() > 0.5:
            return True
    return False


class StandIn(ThreadingHTTPServer):
    """`routes` maps part of a path to a body, a status, or a function that answers itself."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.routes = {f"/{name}/": plain_png(colour) for name, colour in TILE_COLOURS.items()}
        self.requests = []
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        routes = self.server.routes.items()
        reply = next((reply for part, reply in routes if part in self.path), 404)
        if callable(reply):
            reply(self)
            return
        status, body = (reply, b"") if isinstance(reply, int) else (200, reply)
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass
