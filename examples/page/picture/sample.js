/** A test card, drawn here. Its fine rings show what each filter does, and its circle shows stretching. */

const [WIDTH, HEIGHT] = [1280, 720];

async function load() {
  const canvas = new OffscreenCanvas(WIDTH, HEIGHT);
  const pen = canvas.getContext('2d');
  const sky = pen.createLinearGradient(0, 0, 0, HEIGHT);
  for (const [place, colour] of ['#14286e', '#b5489a', '#ffb347', '#fff3c4'].entries())
    sky.addColorStop(place / 3, colour);
  pen.fillStyle = sky;
  pen.fillRect(0, 0, WIDTH, HEIGHT);
  pen.strokeStyle = '#fff';
  for (let ring = 1; ring < 40; ring++) {
    pen.lineWidth = 11 / Math.sqrt(ring);
    pen.beginPath();
    pen.arc(WIDTH / 2, 310, 44 * Math.sqrt(ring), 0, 2 * Math.PI);
    pen.stroke();
  }
  for (let bar = 0; bar < 16; bar++) {
    pen.fillStyle = `hsl(${bar * 22.5} 70% 45%)`;
    pen.fillRect((bar * WIDTH) / 16, HEIGHT - 100, WIDTH / 16, 100);
  }
  return new File([await canvas.convertToBlob()], 'test-card.png');
}

export const sample = { load, credit: 'Drawn by this page. Its rings show how the filters differ.' };
