import { defineConfig } from "vite";

const { SERVICE_URL = "http://127.0.0.1:8000", SERVICE_KEY } = process.env;

export default defineConfig({
  clearScreen: false,
  server: {
    host: "127.0.0.1",
    fs: { allow: ["..", "../../openapi"] }, // The page opens with files of examples/, and reads the contract.
    // Through the proxy the service needs no CORS setting, and its key never reaches the browser.
    proxy: {
      "/api": {
        target: SERVICE_URL,
        changeOrigin: true,
        rewrite: (path) => path.replace(/^\/api/, ""),
        headers: SERVICE_KEY ? { Authorization: `Bearer ${SERVICE_KEY}` } : {},
      },
    },
  },
});
